// A link whose methods are functions, for the replies that the real gateway cannot be made to give.
import { observable } from '../../common/observable.ts';

export function fakeLink(methods) {
  const listeners = new Set();
  const state = observable({ phase: 'connected', session: 1 });
  const isConnected = () => state.get().phase === 'connected';
  return {
    state,
    deviceId: () => undefined,
    has: (method) => isConnected() && method in methods,
    async request(method, params) {
      if (!isConnected()) throw new Error('The gateway is not connected.');
      if (!(method in methods)) throw new Error(`unknown method: ${method}`);
      // As over the wire, which has no `undefined`.
      return methods[method](JSON.parse(JSON.stringify(params ?? {})));
    },
    onEvent: (listener) => (listeners.add(listener), () => listeners.delete(listener)),
    emit: (event, payload) => listeners.forEach((listener) => listener(event, payload)),
  };
}
