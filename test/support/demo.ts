// `npm run demo`: a real gateway in a throwaway home, a stand-in Telegram, and requests to answer.
import { sleep } from '../../common/tasks.ts';
import { controlAddress } from '../../main/control/address.ts';
import { clientFor } from '../../main/control/client.ts';
import { profileOf } from '../../main/openclaw/config/profile.ts';
import { keyringFault } from '../../native/keychain/secret-service.ts';
import { serviceName } from '../../native/keychain/vault.ts';
import { buildAll } from '../../scripts/build.ts';
import { launch } from '../../scripts/launch.ts';
import { pinnedOpenClaw } from '../../scripts/tools.ts';
import { CLI, observeSocket } from './clawtray.ts';
import { connectOperator, newDevice } from './clients.ts';
import { makeHome } from './home.ts';
import { startTelegram } from './telegram.ts';

await buildAll();
const telegram = await startTelegram();
const home = await makeHome({ telegram, openclaw: await pinnedOpenClaw() });
const desktop =
  /^(DISPLAY|WAYLAND_DISPLAY|XAUTHORITY|DBUS_SESSION_BUS_ADDRESS|XDG_(RUNTIME_DIR|CURRENT_DESKTOP|SESSION_TYPE)|LANG.*|SYSTEMROOT|TEMP|CLAWTRAY_ELECTRON)$/i;
const env = {
  ...home.env,
  XAUTHORITY: `${process.env.HOME}/.Xauthority`,
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => desktop.test(name))),
};

async function play() {
  await observeSocket(home).service('gateway', 'running');
  console.log(
    `\nThe demo gateway is up. Answer in the tray, or from another terminal:\n  CLAWTRAY_HOME=${home.data} node ${CLI} inbox\nCtrl-C ends the demo and removes ${home.folder}.\n`,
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
    () => home.edit((config) => (config.tools = { exec: { ask: 'off' } })),
  ];
  for (const scene of scenes) {
    await scene();
    await sleep(7000);
  }
}

/** The keychain is the person's own, and the one thing that the throwaway home does not hold. */
async function forgetKeychainEntries() {
  if (await keyringFault(process.env)) return;
  const { default: keytar } = await import('keytar');
  for (const service of ['own', 'gateway'].map((shelf) => serviceName(shelf, profileOf(home.env).key))) {
    for (const { account } of await keytar.findCredentials(service))
      await keytar.deletePassword(service, account);
  }
}

// An unanswered request would keep the gateway draining for minutes.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
  process.on(signal, () => clientFor(controlAddress(home.data))('quit', { force: true }).catch(() => {}));
// The terminal may be gone.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
play().catch((error) => console.error(`The demo’s requests stopped: ${error.message}`));
const code = await launch('demo', env);
home.remove();
await Promise.race([forgetKeychainEntries().catch(() => {}), sleep(3000)]);
process.exit(code);
