// From a message that comes to nothing to the notification, on the household install.
import { renameSync } from 'node:fs';
import { sleep } from '../../common/tasks.ts';
import { startGateway, startHeadless } from '../support/clawtray.ts';
import { makeHousehold } from '../support/household.ts';
import { waitFor } from '../support/wait.ts';
import { arrival, now, reportP95, samples } from './measure.ts';

export async function failedRuns(bus, notes) {
  let refuse, failedAt;
  const house = await makeHousehold(() => ((failedAt = now()), { refuse }));
  const { home, telegram } = house;
  home.env.DBUS_SESSION_BUS_ADDRESS = bus;
  await startGateway(home);
  const tray = await startHeadless(home);
  async function answered() {
    const sent = telegram.sent.length;
    house.write('work', 'Hello');
    await waitFor(() => telegram.sent.slice(sent).some(({ text }) => text === 'OK'));
    await tray.until(({ ok, runs }) => ok && !runs.working.length);
  }
  await answered();

  const time = (count, title, fail, mend) =>
    samples(count, async (n) => {
      await fail(n);
      house.write('work', 'Hello');
      const taken = (await arrival(notes, title)).at - failedAt;
      await sleep(2000).then(mend).then(answered);
      return taken;
    });

  // A refused key would be rested for a minute.
  const retire = () => (refuse = [404, 'not_found_error', 'model: test']);
  reportP95(
    'Failed run to notification',
    await time(10, /No usable model/, retire, () => (refuse = undefined)),
    5000,
  );
  const block = () => telegram.refuseSending(() => ((failedAt = now()), [403, 'Forbidden']));
  reportP95(
    'Refused reply to notification',
    await time(10, /not reaching/, block, () => telegram.refuseSending()),
    5000,
  );

  const folder = house.workspace('work');
  // The gateway has no event for it, so it is tried at different moments between two looks.
  const move = (n) =>
    sleep(5000 + 7000 * n).then(() => ((failedAt = now()), renameSync(folder, `${folder}-moved`)));
  const times = await time(4, /workspace folder is missing/, move, () =>
    renameSync(`${folder}-moved`, folder),
  );
  reportP95('Message that leads to no run to notification', times, 60_000);
  await house.close();
}
