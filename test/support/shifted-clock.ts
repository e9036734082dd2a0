// Gives a program a clock that differs from ours, and that can be set while it runs.
import { join } from 'node:path';
import { writeFile } from './home.ts';

export function shiftedClock(home, aheadMs) {
  const file = join(home.folder, 'clock-ahead');
  const set = (ms) => writeFile(file, String(ms));
  const preload = writeFile(
    join(home.folder, 'clock.cjs'),
    `const read = () => Number.parseInt(require('node:fs').readFileSync(${JSON.stringify(file)}, 'utf8'));
     let ahead = read();
     setInterval(() => (ahead = read() || ahead), 200).unref();
     const real = Date.now;
     Date.now = () => real() + ahead;
     globalThis.Date = new Proxy(Date, {
       construct: (target, args, made) => Reflect.construct(target, args.length ? args : [Date.now()], made),
     });
     // OpenClaw starts its workers with an environment of their own, and shares deadlines with them.
     const threads = require('node:worker_threads');
     threads.Worker = class extends threads.Worker {
       constructor(script, options) {
         super(script, { ...options, execArgv: [...(options?.execArgv ?? []), '--require', __filename] });
       }
     };
     require('node:module').syncBuiltinESMExports();`,
  );
  set(aheadMs);
  return { env: { NODE_OPTIONS: `--require ${preload}` }, set };
}
