// From a computer without OpenClaw to a reply in the chat, with the real download.
import { execFileSync } from 'node:child_process';
import { press } from '../support/electron.ts';
import { NOW_THE_MODEL, keyOf, startNewUser } from '../support/first-answer.ts';
import { printGatewayLogs } from '../support/home.ts';
import { now, report } from './measure.ts';

export async function firstAnswer() {
  const registry = execFileSync('npm', ['config', 'get', 'registry'], { encoding: 'utf8' }).trim();
  const user = await startNewUser(({ env }) => {
    delete env.OPENCLAW_BIN;
    delete env.npm_config_offline;
    Object.assign(env, { PATH: '/usr/bin:/bin', npm_config_registry: registry });
  }, process.env.NODE_EXTRA_CA_CERTS);
  const laps = [now()];
  const seconds = (from, to) => Math.round((laps[to] - laps[from]) / 1000);
  try {
    await user.start();
    await user.tray.until(({ openclaw }) => openclaw?.entry);
    laps.push(now());
    await user.chooseProvider();
    await user.giveKey(keyOf('first'), NOW_THE_MODEL);
    await press(user.dialog, 'Done');
    await user.linkChat();
    await user.approveSelf();
    await user.getReply();
    laps.push(now());
    const clicks = await user.clicks();
    report(
      'Empty home to a reply in the chat',
      `${clicks} clicks; ${seconds(0, 1)} s to install, ${seconds(1, 2)} s from there`,
      clicks <= 15,
    );
  } catch (error) {
    printGatewayLogs(user.home);
    throw error;
  } finally {
    await user.leave();
  }
}
