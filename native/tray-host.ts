// Finds out whether this desktop shows tray icons.
import { readFileSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { homeOf, type Env } from './environment.ts';
import { openSessionBus } from './session-bus.ts';

/** Whether anything on this desktop would show a tray icon. Stock GNOME has nothing that does. */
export async function hasTrayHost(env: Env): Promise<boolean> {
  if (process.platform !== 'linux') return true;
  const bus = openSessionBus(env);
  const watcher = await bus?.ownerOf('org.kde.StatusNotifierWatcher');
  bus?.close();
  return Boolean(watcher) || hasX11Tray(env).catch(() => false);
}

const padded = (data: Buffer): Buffer => Buffer.concat([data, Buffer.alloc(-data.length & 3)]);
const shorts = (...values: number[]): Buffer => Buffer.from(Uint16Array.from(values).buffer);

/** The method and cookie for a display. Each record of the file is a family and four counted fields. */
function credentials(env: Env, display: string): Buffer[] {
  try {
    const file = readFileSync(env.XAUTHORITY || join(homeOf(env), '.Xauthority'));
    for (let at = 0; at < file.length;) {
      const anyHost = file.readUInt16BE(at) === 0xffff;
      at += 2;
      const field = (): Buffer => file.subarray(at + 2, (at += 2 + file.readUInt16BE(at)));
      const [host, number, method, cookie] = [field(), field(), field(), field()];
      if ((anyHost || `${host}` === hostname()) && [display, ''].includes(`${number}`))
        return [method, cookie];
    }
  } catch {
    // The server may let us in without one.
  }
  return [Buffer.alloc(0), Buffer.alloc(0)];
}

function exchange(socket: Socket, request: Buffer[], length: (start: Buffer) => number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    let reply = Buffer.alloc(0);
    socket.removeAllListeners('data').on('data', (data: Buffer) => {
      reply = Buffer.concat([reply, data]);
      if (reply.length < 8 || reply.length < length(reply)) return;
      if (reply[0] === 1) resolve(reply);
      else reject(new Error('refused by the X server'));
    });
    socket.once('close', () => reject(new Error('no X server')));
    socket.write(Buffer.concat(request.map(padded)));
  });
}

/** Older panels announce themselves by owning an X selection, which Electron has no call to ask about. */
async function hasX11Tray(env: Env): Promise<boolean> {
  const [, display, screen = '0'] = /^:(\d+)(?:\.(\d+))?$/.exec(env.DISPLAY ?? '') ?? [];
  if (!display) return false;
  const [LITTLE_ENDIAN, INTERN_ATOM, GET_SELECTION_OWNER] = [0x6c, 16, 23];
  const socket = connect(`/tmp/.X11-unix/X${display}`).on('error', () => {});
  socket.setTimeout(1000, () => socket.destroy());
  try {
    const auth = credentials(env, display);
    const hello = shorts(LITTLE_ENDIAN, 11, 0, ...auth.map((field) => field.length), 0);
    await exchange(socket, [hello, ...auth], (start) => 8 + start.readUInt16LE(6) * 4);
    const name = Buffer.from(`_NET_SYSTEM_TRAY_S${screen}`);
    const intern = shorts(INTERN_ATOM, 2 + padded(name).length / 4, name.length, 0);
    const atom = (await exchange(socket, [intern, name], () => 32)).subarray(8, 12);
    return (await exchange(socket, [shorts(GET_SELECTION_OWNER, 2), atom], () => 32)).readUInt32LE(8) !== 0;
  } finally {
    socket.destroy();
  }
}
