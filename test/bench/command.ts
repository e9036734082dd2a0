// `clawtray status`, from start to exit, beside a Node that does nothing.
import { spawnSync } from 'node:child_process';
import { sleep } from '../../common/tasks.ts';
import { CLI, startHeadless } from '../support/clawtray.ts';
import { writeFile } from '../support/home.ts';
import { percentile, report, samples } from './measure.ts';

const RUNS = 60;

export async function commandLine(home) {
  const tray = await startHeadless(home);
  await tray.until(({ ok }) => ok);
  // The gateway goes on loading for a while after it is ready.
  await sleep(20_000);
  const empty = writeFile(`${home.folder}/empty.cjs`, '');
  async function timeOf(...args) {
    // The stand-ins in this process get their turn.
    await sleep(20);
    const began = performance.now();
    const { status } = spawnSync(process.execPath, args, { env: home.env });
    if (status !== 0) throw new Error(`“node ${args.join(' ')}” ended with ${status}.`);
    return performance.now() - began;
  }
  const pairs = await samples(RUNS, async () => [await timeOf(empty), await timeOf(CLI, 'status')]);
  const [emptyMs, ourMs] = [0, 1].map((side) =>
    percentile(
      pairs.map((pair) => pair[side]),
      0.5,
    ),
  );
  report(
    `“clawtray status”, median of ${RUNS}`,
    `${ourMs.toFixed(0)} ms; empty Node ${emptyMs.toFixed(0)} ms; ${(ourMs / emptyMs).toFixed(2)}×`,
    ourMs <= emptyMs * 2,
  );
  await tray.kill();
}
