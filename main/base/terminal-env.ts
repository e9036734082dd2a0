// What the person's shell profile adds, and a launch from the desktop lacks: PATH, proxies, certificates and npm's settings.
import { userInfo } from 'node:os';
import { basename, delimiter } from 'node:path';
import { attempt } from '../../common/errors.ts';
import { homeOf, type Env } from '../../native/environment.ts';
import { powershell } from '../../native/processes/windows.ts';
import { pathOf, withPath } from './env.ts';
import { npmVariables } from './npmrc.ts';
import { run } from './run.ts';

/** These are taken over, and those that .npmrc names. Nothing else is: a profile may also export keys, or choose another OpenClaw profile. */
const WANTED =
  /^(PATH|NVM_DIR|(?:HTTPS?|ALL|NO)_PROXY|(?:https?|all|no)_proxy|NODE_(?:EXTRA_CA_CERTS|USE_SYSTEM_CA|USE_ENV_PROXY)|SSL_CERT_(?:FILE|DIR)|(?:REQUESTS|CURL)_CA_BUNDLE|(?:npm_config|NPM_CONFIG)_.+)$/;
const ASSIGNMENT = /^([^=\s]+)=(.*)$/gm;
const [BEGIN, END] = ['clawtray-env-begins', 'clawtray-env-ends'];
const PRINTED = new RegExp(`${BEGIN}\\n([^]*)^${END}$`, 'm');
const TIMEOUT_MS = 8000;

function shellOf(env: Env): string {
  // The account may not be in the system's list, as in some containers.
  const shell = env.SHELL || attempt(() => userInfo().shell);
  return shell && !['nologin', 'false'].includes(basename(shell)) ? shell : '/bin/sh';
}

/** It does not wait for the shell to end: an agent that the profile starts may hold its output open. */
function askShell(env: Env, flags: string[]): Promise<Env | undefined> {
  const args = [...flags, '-c', `echo ${BEGIN}; /usr/bin/env; echo ${END}`];
  const launch = {
    command: shellOf(env),
    args,
    env: { ...env, CLAWTRAY_READING_ENV: '1' },
    cwd: homeOf(env),
  };
  return new Promise((resolve) => {
    let output = '';
    function read(text: string): void {
      const printed = PRINTED.exec((output += text))?.[1];
      if (!printed) return;
      resolve(Object.fromEntries([...printed.matchAll(ASSIGNMENT)].map(([, name, value]) => [name, value])));
    }
    void run(launch, { timeoutMs: TIMEOUT_MS, onSpawn: ({ stdout }) => stdout.on('data', read) })
      .catch(() => {})
      .then(() => resolve(undefined));
  });
}

/** In base64, since PowerShell prints in the console's code page. */
const READ_STORED = [
  "foreach ($name in 'Path', 'NODE_EXTRA_CA_CERTS') { foreach ($scope in 'Machine', 'User') {",
  '$value = [string][Environment]::GetEnvironmentVariable($name, $scope);',
  "'=' + [Convert]::ToBase64String([Text.Encoding]::UTF8.GetBytes($value)) } }",
].join(' ');

/**
 * What a new terminal gets on Windows. An installer may have added to PATH since Clawtray started, and a packaged
 * Electron removes NODE_EXTRA_CA_CERTS from its own variables.
 */
async function withStoredEnv(env: Env): Promise<Env> {
  const answer = await run(powershell(READ_STORED), { timeoutMs: TIMEOUT_MS }).catch(() => undefined);
  const [machinePath, userPath, machineFile, userFile] = (answer?.stdout.match(/^=.*/gm) ?? []).map((line) =>
    Buffer.from(line.slice(1), 'base64').toString(),
  );
  const file = userFile || machineFile;
  const stored = [machinePath, userPath].flatMap((PATH) => pathOf({ PATH }));
  return withPath({ ...(file && { NODE_EXTRA_CA_CERTS: file }), ...env }, [...pathOf(env), ...stored]);
}

/** `env`, with what a terminal would add. What Clawtray was itself given comes first. */
export async function withTerminalEnv(env: Env, platform = process.platform): Promise<Env> {
  if (platform === 'win32') return withStoredEnv(env);
  // An interactive profile may wait for input, or hand over to tmux.
  const all = (await askShell(env, ['-i', '-l'])) ?? (await askShell(env, ['-l'])) ?? {};
  const named = npmVariables({ ...all, ...env });
  const added = Object.fromEntries(
    Object.entries(all).filter(([name]) => WANTED.test(name) || named.includes(name)),
  );
  const ofShell = pathOf(added);
  const isSystems = (folder: string): boolean =>
    /^(\/usr(\/local)?)?\/(s?bin|games)$|^\/snap\/bin$/.test(folder);
  const own = pathOf(env);
  // Folders that were put before the system's stay first; the shell's go between.
  const firstOfSystem = own.findIndex(isSystems);
  const chosen = firstOfSystem < 0 ? own : own.slice(0, firstOfSystem);
  return { ...added, ...env, PATH: [...new Set([...chosen, ...ofShell, ...own])].join(delimiter) };
}

const known = new WeakMap<Env, Promise<Env>>();

/** For the person's own programs. Only macOS starts apps with a PATH that no profile has added to. */
export function withUsualPath(env: Env, platform = process.platform): Promise<Env> {
  if (!known.has(env))
    known.set(env, platform === 'darwin' ? withTerminalEnv(env, platform) : Promise.resolve(env));
  return known.get(env)!;
}
