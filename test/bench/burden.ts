// What an attached Clawtray costs an idle gateway. An idle gateway's own use drifts with its age and with the
// machine, so two run side by side, and Clawtray is attached to each in turn.
import { sleep } from '../../common/tasks.ts';
import { startGateway, startHeadless } from '../support/clawtray.ts';
import { makeHome } from '../support/home.ts';
import { startTelegram } from '../support/telegram.ts';
import { idle, report } from './measure.ts';

/** After its start, a gateway does housekeeping and collects garbage, which would hide what attaching adds. */
const SETTLING_MS = 400_000;
const FIRST_MINUTE_MS = 60_000;

export async function burden(seconds) {
  const pair = await Promise.all(
    [0, 1].map(async () => {
      const home = await makeHome({ telegram: await startTelegram() });
      process.on('exit', home.remove);
      // Each gateway picks its own minute for the heartbeat, and an agent's run is not idleness.
      home.edit((config) => (config.agents = { defaults: { heartbeat: { every: '0m' } } }));
      return { home, pid: (await startGateway(home)).pid };
    }),
  );
  await sleep(SETTLING_MS);
  let [attached, alone] = [0, 0];
  for (const [watched, other] of [pair, pair.toReversed()]) {
    const tray = await startHeadless(watched.home);
    await tray.service('gateway', 'running');
    await sleep(FIRST_MINUTE_MS);
    const readings = await Promise.all([watched, other].map(({ pid }) => idle(pid, seconds)));
    console.error(`Attached ${readings[0].percent.toFixed(2)}%, alone ${readings[1].percent.toFixed(2)}%`);
    attached += readings[0].percent / 2;
    alone += readings[1].percent / 2;
    await tray.kill();
  }
  report(
    `The gateway’s idle CPU, from the second minute, twice ${seconds} s`,
    `${attached.toFixed(2)}% attached; ${alone.toFixed(2)}% alone; ${(attached / alone).toFixed(2)}×`,
    attached <= alone * 1.1,
  );
}
