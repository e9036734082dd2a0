// Gives the sandboxed page its one way to the core.
import { contextBridge, ipcRenderer } from 'electron';
import { CHANNELS, type Bridge } from './contract.ts';

const bridge: Bridge<unknown> = {
  call: (name, args, isAwaited) => ipcRenderer.invoke(CHANNELS.call, name, args, isAwaited),
  drafts: (latest) => ipcRenderer.invoke(CHANNELS.drafts, latest),
  onSnapshot: (listener) => void ipcRenderer.on(CHANNELS.snapshot, (_event, snapshot) => listener(snapshot)),
  onRoute: (listener) => void ipcRenderer.on(CHANNELS.route, (_event, route) => listener(route)),
};
contextBridge.exposeInMainWorld('clawtray', bridge);
