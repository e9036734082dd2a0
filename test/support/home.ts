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
import { rm } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { listFolder, readTail, readText } from '../../main/base/files.ts';
import { processes } from '../../main/base/processes.ts';
import { kill } from '../../native/processes/kill.ts';
import { isLinux, isMac, isWindows } from './system.ts';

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

/** Gives the home the real gloves, with its daemon on a free port. */
export async function addGloves(home) {
  home.env.GLOVES_BIN = process.env.TEST_GLOVES;
  writeFile(
    join(home.stateDir, '.gloves.toml'),
    `version = 1\n[paths]\nroot = "secrets"\n[daemon]\nbind = "127.0.0.1:${await freePort()}"\n`,
  );
}

/** The processes that were started with this home, whoever their parent is by now. Only Linux tells. */
export function processesOf(folder) {
  const read = (pid, name) => {
    try {
      return readFileSync(`/proc/${pid}/${name}`, 'utf8');
    } catch {
      return '';
    }
  };
  return readdirSync('/proc')
    .filter((pid) => /^\d+$/.test(pid) && read(pid, 'environ').split('\0').includes(`HOME=${folder}`))
    .map((pid) => ({ pid: Number(pid), command: read(pid, 'cmdline').replaceAll('\0', ' ').trim() }));
}

export function printGatewayLogs({ data }) {
  for (const profile of listFolder(join(data, 'profiles'))) {
    const file = join(data, 'profiles', profile, 'logs', 'gateway.log');
    console.error(`The end of ${file}:\n${readTail(file, 8000)}`);
  }
}

/** By its real name: macOS reaches it through a link, and Windows may give a short name such as RUNNER~1. */
export const newFolder = () => realpathSync.native(mkdtempSync(join(tmpdir(), 'clawtray-')));

/** Without its module path and cache, PowerShell can take longer to start than Clawtray waits for it. */
const OF_WINDOWS =
  /^(System(Root|Drive)|windir|ComSpec|PATHEXT|(Common)?Program(Files.*|W6432|Data)|PROCESSOR_\w+|USER(NAME|DOMAIN)|COMPUTERNAME|PSModule(Path|AnalysisCachePath))$/i;

/** What programs need of the system, with the user's folders in `folder`. */
function systemEnv(folder) {
  if (!isWindows) {
    const system = isMac ? '/usr/bin:/bin:/usr/sbin:/sbin' : '/usr/bin:/bin';
    return { PATH: `${dirname(process.execPath)}:${system}` };
  }
  const [roaming, local, temp] = ['Roaming', 'Local', 'Local/Temp'].map((name) =>
    join(folder, 'AppData', name),
  );
  for (const path of [roaming, temp]) mkdirSync(path, { recursive: true });
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => OF_WINDOWS.test(name))),
    PATH: `${dirname(process.execPath)};${process.env.PATH}`,
    HOMEDRIVE: folder.slice(0, 2),
    HOMEPATH: folder.slice(2),
    APPDATA: roaming,
    LOCALAPPDATA: local,
    TEMP: temp,
    TMP: temp,
  };
}

/** Ends the services that Clawtray has recorded for adoption. A pid that has gone to another process is left alone. */
export async function endServices({ data }) {
  const profiles = listFolder(join(data, 'profiles')).map((name) => join(data, 'profiles', name));
  const records = [data, ...profiles]
    .flatMap((folder) => listFolder(join(folder, 'run')).map((name) => join(folder, 'run', name)))
    .filter((file) => file.endsWith('.json'));
  for (const text of records.map(readText))
    if (text) await processes.signal(JSON.parse(text), 'SIGKILL', true);
}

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
      ...systemEnv(folder),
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
    /** Ends what runs in it, and removes it. On Linux that is done when it returns; elsewhere, await it. */
    remove() {
      liveHomes.delete(home);
      const whole = { recursive: true, force: true, maxRetries: 10 };
      // Windows keeps a file until the last program has closed it, this one included.
      if (!isLinux) return endServices(home).then(() => rm(folder, whole));
      for (const { pid } of processesOf(folder)) kill(pid, 'SIGKILL');
      rmSync(folder, whole);
    },
  };
  liveHomes.add(home);
  return home;
}
