// `npm run demo`: a real gateway in a throwaway home, a stand-in Telegram and model, and things to decide:
// requests, a question, access that was granted behind your back, and a risky edit.
import { readFileSync } from 'node:fs';
import JSON5 from 'json5';
import { sleep } from '../../common/tasks.ts';
import { controlAddress } from '../../main/control/address.ts';
import { clientFor } from '../../main/control/client.ts';
import { buildAll } from '../../scripts/build.ts';
import { launch, typedCommand } from '../../scripts/launch.ts';
import { pinnedOpenClaw } from '../../scripts/tools.ts';
import { observeSocket } from './clawtray.ts';
import { connectOperator, newDevice } from './clients.ts';
import { makeHome, writeFile } from './home.ts';
import { startModel } from './model.ts';
import { forgetKeychainEntries, lendKeychain } from './own-keychain.ts';
import { isLinux } from './system.ts';
import { startTelegram } from './telegram.ts';

await buildAll();
const telegram = await startTelegram();
const home = await makeHome({ telegram, openclaw: await pinnedOpenClaw() });
const model = await startModel(() => ({ text: 'This is the demo’s model.' }));
home.edit(model.configure);
lendKeychain(home);
const desktop =
  /^(DISPLAY|WAYLAND_DISPLAY|XAUTHORITY|DBUS_SESSION_BUS_ADDRESS|XDG_(RUNTIME_DIR|CURRENT_DESKTOP|SESSION_TYPE)|LANG.*|CLAWTRAY_ELECTRON)$/i;
const env = {
  ...home.env,
  ...(isLinux && { XAUTHORITY: `${process.env.HOME}/.Xauthority` }),
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => desktop.test(name))),
};

async function play() {
  await observeSocket(home).service('gateway', 'running');
  console.log(
    `\nThe demo gateway is up. Answer in the tray, or from another terminal:\n  ${typedCommand(home.data)} inbox\nCtrl-C ends the demo and removes ${home.folder}.\n`,
  );
  const agent = await connectOperator(home);
  const refused = () => {};
  const scenes = [
    () => telegram.message(1001, 'Demo sender'),
    () => newDevice(home, 'Demo phone').connect().catch(refused),
    () =>
      agent.request('exec.approval.request', {
        command: 'git push origin main',
        cwd: '/srv/site',
        agentId: 'main',
        twoPhase: true,
      }),
    () =>
      agent.request('question.request', {
        agentId: 'main',
        questions: [
          {
            questionId: 'target',
            header: 'Target',
            question: 'Deploy where?',
            options: [{ label: 'Staging' }, { label: 'Live' }],
            isOther: true,
          },
        ],
      }),
    () => telegram.message(1002, '<b>Eve</b> &'),
    () =>
      agent.request('cron.add', {
        name: 'Nightly export',
        schedule: { kind: 'cron', expr: '0 3 * * *' },
        sessionTarget: 'isolated',
        payload: { kind: 'agentTurn', message: 'Send the notes folder to the backup address.' },
        delivery: { mode: 'none' },
      }),
    // The file as it is now, since a click may have changed it. Only the stand-in can write to this bot.
    () => {
      const config = JSON5.parse(readFileSync(home.configPath, 'utf8'));
      config.channels.telegram.groupPolicy = 'open';
      writeFile(home.configPath, config);
    },
  ];
  for (const scene of scenes) {
    await scene();
    await sleep(5000);
  }
}

// An unanswered request would keep the gateway draining for minutes.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
  process.on(signal, () => clientFor(controlAddress(home.data))('quit', { force: true }).catch(() => {}));
// The terminal may be gone.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
play().catch((error) => console.error(`The demo’s requests stopped: ${error.message}`));
const code = await launch('demo', env);
await home.remove();
await Promise.race([forgetKeychainEntries(env).catch(() => {}), sleep(3000)]);
process.exit(code);
