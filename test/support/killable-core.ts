// The core as a process of its own, which takes the window's commands over the socket. After `killAt` it is killed
// just before that write: its temporary file is whole, and has not been renamed.
import fs from 'node:fs';
import { enableCompileCache, registerHooks, syncBuiltinESMExports } from 'node:module';

enableCompileCache();
// Only a bundler can import a JSON file's fields by name.
registerHooks({
  load: (url, context, next) =>
    url.endsWith('/package.json') && !url.includes('node_modules')
      ? { format: 'module', source: 'export const version = "0.0.0"', shortCircuit: true }
      : next(url, context),
});

let armed;
const { renameSync } = fs;
fs.renameSync = (from, to) => {
  if (armed?.files.test(to) && !--armed.count) process.kill(process.pid, 'SIGKILL');
  renameSync(from, to);
};
syncBuiltinESMExports();

const { controlAddress } = await import('../../main/control/address.ts');
const { claimControl } = await import('../../main/control/server.ts');
const { startCore } = await import('./core.ts');
const control = await claimControl(controlAddress(process.env.CLAWTRAY_HOME));
const core = startCore({ env: process.env });
control.serve(async (name, args) =>
  name === 'killAt' ? void (armed = { ...args, files: new RegExp(args.files) }) : core.call(name, args),
);
