// From a save of the config to its notice, by the size of the file.
import { sleep } from '../../common/tasks.ts';
import { startHeadless } from '../support/clawtray.ts';
import { makeHome, writeFile } from '../support/home.ts';
import { arrival, now, percentile, report, samples } from './measure.ts';

/** With no gateway, which would compete for the two cores while it reloads. */
export async function driftLatency(busAddress, notes) {
  const results = await samples(4, async (step) => {
    const size = [1e3, 1e4, 1e5, 1e6][step];
    const home = await makeHome({ openclaw: '/nowhere' });
    home.env.DBUS_SESSION_BUS_ADDRESS = busAddress;
    const entries = Array.from({ length: size / 100 }, (_, n) =>
      `  agent${n}: { name: 'Agent ${n}', enabled: true, tags: ['a', 'b'], limit: ${n} }, // a comment`.padEnd(
        99,
      ),
    );
    const save = (n) =>
      writeFile(
        home.configPath,
        `{ gateway: { port: ${home.port}, version: ${n} }, agents: {\n${entries.join('\n')}\n} }`,
      );
    save(0);
    const tray = await startHeadless(home);
    const times = await samples(5, async (n) => {
      await sleep(1500);
      const [shown, began] = [arrival(notes, /config has changed/), now()];
      save(n + 1);
      return (await shown).at - began;
    });
    await tray.kill();
    home.remove();
    return percentile(times, 0.5);
  });
  report(
    'Config saved to notice, median of 5, at 1 kB, 10 kB, 100 kB and 1 MB of JSON5',
    `${results.map((ms) => ms.toFixed(0)).join(', ')} ms`,
    Math.max(...results) <= 500,
  );
}
