// A throwaway home folder with an OpenClaw config that keeps to loopback and stays quiet.
import { randomBytes } from 'node:crypto';
import {
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { listFolder, readTail } from '../../main/base/files.ts';

export const BOT_TOKEN = '4242:AAplantedBotTokenplantedBotToken00';

/** From below the range that the system hands to outgoing connections, which could take it meanwhile. */
export function freePort() {
  const port = 20_000 + (randomBytes(2).readUInt16BE() % 12_000);
  return new Promise((resolve) => {
    const server = createServer().on('error', () => resolve(freePort()));
    server.listen(port, '127.0.0.1', () => server.close(() => resolve(port)));
  });
}

export function writeFile(path, content, mode = 0o600) {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  writeFileSync(
    path,
    typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content, null, 2),
    { mode },
  );
  return path;
}

/** The processes that were started with this home, whoever their parent is by now. */
export function processesOf(folder) {
  const read = (pid, name) => {
    try {
      return readFileSync(`/proc/${pid}/${name}`, 'utf8');
    } catch {
      return '';
    }
  };
  return (process.platform === 'linux' ? readdirSync('/proc') : [])
    .filter((pid) => /^\d+$/.test(pid) && read(pid, 'environ').split('\0').includes(`HOME=${folder}`))
    .map((pid) => ({ pid: Number(pid), command: read(pid, 'cmdline').replaceAll('\0', ' ').trim() }));
}

export function printGatewayLogs({ data }) {
  for (const profile of listFolder(join(data, 'profiles'))) {
    const file = join(data, 'profiles', profile, 'logs', 'gateway.log');
    console.error(`The end of ${file}:\n${readTail(file, 8000)}`);
  }
}

const newFolder = () => realpathSync(mkdtempSync(join(tmpdir(), 'clawtray-')));

export const liveHomes = new Set();

export async function makeHome({
  telegram,
  openclaw = process.env.TEST_OPENCLAW,
  folder = newFolder(),
  audit = true,
} = {}) {
  const stateDir = join(folder, '.openclaw');
  const configPath = join(stateDir, 'openclaw.json');
  const port = await freePort();
  const token = `planted-${randomBytes(12).toString('hex')}`;
  const config = {
    gateway: {
      mode: 'local',
      bind: 'loopback',
      port,
      auth: { mode: 'token', token },
      nodes: { pairing: { autoApproveLocal: false } },
    },
    update: { checkOnStart: false },
    models: { catalogRefresh: { enabled: false } },
    logging: { file: join(folder, 'openclaw.log') },
    ...(telegram && {
      channels: {
        telegram: { enabled: true, botToken: BOT_TOKEN, apiRoot: telegram.url, dmPolicy: 'pairing' },
      },
    }),
  };
  writeFile(configPath, config);
  mkdirSync(join(folder, 'run'), { mode: 0o700, recursive: true });
  const home = {
    folder,
    stateDir,
    configPath,
    config,
    port,
    token,
    data: join(folder, 'clawtray'),
    env: {
      HOME: folder,
      USERPROFILE: folder,
      PATH: process.platform === 'win32' ? process.env.PATH : `${dirname(process.execPath)}:/usr/bin:/bin`,
      XDG_RUNTIME_DIR: join(folder, 'run'),
      CLAWTRAY_HOME: join(folder, 'clawtray'),
      OPENCLAW_BIN: openclaw,
      GLOVES_BIN: join(folder, 'no-gloves'),
      OPENCLAW_DISABLE_BONJOUR: '1',
      OPENCLAW_OFFLINE: '1',
      npm_config_offline: 'true',
      ...(!audit && { CLAWTRAY_AUDIT: 'off' }),
    },
    /** Changes `config` and saves it, as an editor would. */
    edit(change) {
      change(config);
      writeFile(home.configPath, config);
    },
    settings: (fields) => writeFile(join(folder, 'clawtray', 'settings.json'), { version: 1, ...fields }),
    remove() {
      liveHomes.delete(home);
      for (const { pid } of processesOf(folder)) {
        try {
          process.kill(pid, 'SIGKILL');
        } catch {
          // It went with its parent.
        }
      }
      rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
    },
  };
  liveHomes.add(home);
  return home;
}
