// From the provider's refusal of a run to the notification.
import { sleep } from '../../common/tasks.ts';
import { startGateway, startHeadless } from '../support/clawtray.ts';
import { connectOperator } from '../support/clients.ts';
import { makeHome } from '../support/home.ts';
import { startModel } from '../support/model.ts';
import { arrival, now, reportP95, samples } from './measure.ts';

export async function failedRuns(bus, notes) {
  let refuse, refusedAt;
  const model = await startModel(() => ((refusedAt = now()), { refuse }));
  const home = await makeHome();
  home.env.DBUS_SESSION_BUS_ADDRESS = bus;
  home.edit(model.configure);
  await startGateway(home);
  const tray = await startHeadless(home);
  await tray.until(({ ok }) => ok);
  const operator = await connectOperator(home);
  const say = () =>
    operator.request('chat.send', {
      sessionKey: 'main',
      message: 'Hello',
      idempotencyKey: crypto.randomUUID(),
    });

  const times = await samples(10, async () => {
    // A refused key would be rested for a minute.
    refuse = [404, 'not_found_error', 'model: test'];
    const [{ at }] = await Promise.all([arrival(notes, /No usable model/), say()]);
    const taken = at - refusedAt;
    refuse = undefined;
    await sleep(1000).then(say);
    await tray.until(({ ok, runs }) => ok && !runs.working.length);
    return taken;
  });
  reportP95('Failed run to notification', times, 5000);
  operator.stop();
  model.close();
  home.remove();
}
