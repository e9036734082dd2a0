// The household that the manual's pictures are of: a real gateway with three agents, under the real tray.
// Telegram, WeChat's server and the models are stand-ins.
import { WECHAT } from '../../common/channel-catalog.ts';
import { controlAddress } from '../../main/control/address.ts';
import { clientFor } from '../../main/control/client.ts';
import { connectOperator } from '../support/clients.ts';
import { startBus, startKeyring } from '../support/desktop.ts';
import { startTray } from '../support/electron.ts';
import { addGloves } from '../support/home.ts';
import { makeHousehold } from '../support/household.ts';
import { startRegistry } from '../support/registry.ts';
import { installWeChat, startWeChat } from '../support/wechat.ts';

const [CLOUD, LOCAL] = ['anthropic/claude-sonnet-4-6', 'local/qwen3'];

/** Everyday names and prices, and nobody let in yet. */
function furnish(config) {
  const { standin, local } = config.models.providers;
  const named = (provider, ref, cost) => ({
    ...provider,
    models: [{ ...provider.models[0], id: ref.split('/')[1], name: ref.split('/')[1], cost }],
  });
  const free = local.models[0].cost;
  config.models.providers = {
    anthropic: named(standin, CLOUD, { ...free, input: 3, output: 15 }),
    local: named(local, LOCAL, free),
  };
  const { defaults, entries } = config.agents;
  Object.assign(defaults, { model: { primary: CLOUD, fallbacks: [LOCAL] }, heartbeat: { every: '0m' } });
  entries.work.model = { primary: CLOUD, fallbacks: [] };
  entries.family.model = { primary: LOCAL, fallbacks: [] };
  // OpenClaw's login command would add it, and that would be a change to review.
  config.plugins.entries.anthropic = { enabled: true };
  config.channels[WECHAT] = { enabled: true };
  for (const key of ['allowFrom', 'groups']) delete config.channels.telegram[key];
  for (const key of ['commands', 'hooks']) delete config[key];
}

/** `startDesktop(home)` gives the home a display and a notification server, and returns the way to end them. */
export async function startStage(startDesktop) {
  /** What the models do with a request, as for `startModel`. */
  const stage = { answer: undefined };
  const house = await makeHousehold((request, key) => stage.answer?.(request, key));
  const { home } = house;
  const ends = [house.close];
  stage.close = async () => {
    for (const end of ends.toReversed()) await end();
  };
  try {
    const [wechat, registry] = [await startWeChat(home), await startRegistry(process.env.TEST_PLUGINS)];
    ends.push(wechat.close, registry.close);
    Object.assign(home.env, registry.env);
    await installWeChat(home, registry);
    home.edit(furnish);
    await addGloves(home);
    await startBus(home);
    await startKeyring(home);
    ends.push(await startDesktop(home));
    const tray = await startTray(home);
    await tray.service('gateway', 'running');
    await clientFor(controlAddress(home.data))('open', { page: 'setup' });
    const page = await tray.app.firstWindow();
    await page.emulateMedia({ reducedMotion: 'reduce' });
    const operator = await connectOperator(home);
    ends.push(() => operator.stop());
    return Object.assign(stage, { house, home, tray, page, operator });
  } catch (error) {
    await stage.close();
    throw error;
  }
}
