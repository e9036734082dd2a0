// `npm run bench [-- PART…]`. The parts are in PARTS; IDLE_SECONDS shortens the idle readings.
import { cpus } from 'node:os';
import { prepareParts } from '../../scripts/real-parts.ts';
import { ROOT, startGateway } from '../support/clawtray.ts';
import { startBus, startDisplay, startKeyring, startNotifications } from '../support/desktop.ts';
import { addGloves, makeHome } from '../support/home.ts';
import { startTelegram } from '../support/telegram.ts';
import { access } from './access.ts';
import { burden } from './burden.ts';
import { commandLine } from './command.ts';
import { driftLatency } from './config.ts';
import { crowd } from './crowd.ts';
import { launcher } from './desktop.ts';
import { endurance } from './endurance.ts';
import { footprint } from './footprint.ts';
import { requests } from './requests.ts';
import { resolver } from './resolver.ts';
import { failedRuns } from './runs.ts';
import { firstAnswer } from './setup.ts';

const PARTS = [
  'config',
  'resolver',
  'runs',
  'command',
  'footprint',
  'requests',
  'access',
  'endurance',
  'crowd',
  'burden',
  'setup',
];
const unknown = process.argv.slice(2).find((part) => !PARTS.includes(part));
if (unknown) throw new Error(`There is no part “${unknown}”. The parts are: ${PARTS.join(', ')}.`);

if (process.platform !== 'linux') throw new Error('The benchmark needs Linux.');
Object.assign(process.env, await prepareParts());
const wanted = (part) => process.argv.length === 2 || process.argv.includes(part);
const idleSeconds = Number(process.env.IDLE_SECONDS ?? 300);

const telegram = await startTelegram();
const home = await makeHome({ telegram });
home.settings({ setupSeen: true });
await addGloves(home);
await startBus(home);
await startKeyring(home);
const notes = await startNotifications(home);
const stopDisplay = await startDisplay(home);
process.on('SIGINT', () => process.exit(1)).on('exit', () => (home.remove(), stopDisplay()));

console.log(
  `${cpus().length} × ${cpus()[0].model}, Node ${process.version}\n\n| Measure | Result | Target |\n|---|---|---|`,
);
if (wanted('setup')) await firstAnswer();
if (wanted('config')) await driftLatency(home.env.DBUS_SESSION_BUS_ADDRESS, notes);
if (wanted('resolver')) await resolver(home);
if (wanted('runs')) await failedRuns(home.env.DBUS_SESSION_BUS_ADDRESS, notes);
if (['command', 'footprint', 'requests', 'access', 'endurance'].some(wanted)) await startGateway(home);
if (wanted('command')) await commandLine(home);
const launch = await launcher(home);
if (wanted('footprint')) await footprint(home, launch, idleSeconds);
if (wanted('requests')) {
  const tray = await launch(ROOT);
  await requests(home, notes, telegram);
  await tray.end();
}
if (wanted('access')) await access(home, notes, launch);
if (wanted('endurance')) await endurance(home);
if (wanted('crowd')) await crowd(idleSeconds);
if (wanted('burden')) await burden(idleSeconds);
process.exit();
