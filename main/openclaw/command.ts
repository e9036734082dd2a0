// Runs the `openclaw` command of the install that was found.
import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { t } from '../../common/i18n.ts';
import { observable, type Watched } from '../../common/observable.ts';
import { sleep } from '../../common/tasks.ts';
import type { Turn } from '../../common/turn.ts';
import { homeOf, type Env } from '../../native/environment.ts';
import type { Launch } from '../../native/processes/types.ts';
import type { Context } from '../base/context.ts';
import { withPath } from '../base/env.ts';
import { linkTarget, unpacked } from '../base/files.ts';
import { parseJson } from '../base/json.ts';
import { run, succeeded, type Finished, type RunOptions } from '../base/run.ts';
import { withTerminalEnv } from '../base/terminal-env.ts';
import type { Freeze } from '../runtime/lock.ts';
import { certificateEnv } from './certificates.ts';
import type { Args } from './cli/subcommand.ts';
import { isPinned, type Profile } from './config/profile.ts';
import { dotEnvOf } from './config/variables.ts';
import {
  installAt,
  locate,
  locateNode,
  installsStamp,
  type Hints,
  type Install,
  type NotFound,
} from './locate.ts';
import type { PinnedRelease } from './release.ts';

export interface CommandOptions extends RunOptions {
  /** A folder to take for its home, so that it touches nothing of the real one's. */
  scratchHome?: string;
  /** Another than the one that was found. It runs even while the state is frozen. */
  install?: Install;
  /** Variables to add. */
  env?: Env;
}

/** For a command that writes to OpenClaw's state. */
export type WriteOptions = CommandOptions & { turn: Turn };

/** The `openclaw` command. Each call takes seconds, so none is made on a timer. */
export interface OpenClaw {
  state: Watched<Install | NotFound | null>;
  /** Searches again unless the last result still stands. */
  find(afresh?: boolean): Promise<Install | NotFound>;
  /** Has searches prefer the release that an update chose. */
  choose(choice: PinnedRelease | null): void;
  /** The install with that script, whether or not it is the one in use. */
  at(entry: string): Promise<Install | NotFound>;
  nodeFor(range: string): ReturnType<typeof locateNode>;
  /** Changes when an install comes or goes. It starts no program. */
  installsStamp(): string;
  launch(args: Args): Promise<Launch>;
  /** The variables that its commands get. */
  environment(): Promise<Env>;
  run(args: Args, options?: CommandOptions): Promise<Finished>;
  /** The JSON that it prints with `--json`, whatever its exit code, unless that reports an error. */
  json(args: Args, options?: CommandOptions): Promise<unknown>;
  /** The JSON that a script of ours prints with node:sqlite: on OpenClaw's Node, or else on our own runtime. */
  helper(script: string, options: RunOptions): Promise<unknown>;
  stop(): void;
}

type JsonReply = { ok?: boolean; valid?: boolean; error?: { message?: string } };

export const privateFolderOf = (home: string): string => join(home, 'openclaw');

/** Without these, a command runs itself again in a process that we would not know, and could not cancel. */
const NODE_FLAGS = [
  process.platform === 'win32' ? '--stack-size=8192' : '--disable-warning=ExperimentalWarning',
];

const SHELL_MS = 1000;

function inScratchHome(launch: Launch, folder: string): Launch {
  const kept = Object.entries(launch.env).filter(
    ([name]) => !/^OPENCLAW_(PROFILE|\w+_(DIR|PATH))$/.test(name) || name.includes('BUNDLED'),
  );
  const stateDir = join(folder, '.openclaw');
  const own = {
    OPENCLAW_HOME: folder,
    OPENCLAW_STATE_DIR: stateDir,
    OPENCLAW_CONFIG_PATH: join(stateDir, 'openclaw.json'),
  };
  // It is not to fetch a plugin that it misses there.
  return { ...launch, cwd: folder, env: { ...Object.fromEntries(kept), ...own, npm_config_offline: 'true' } };
}

/** `unusualPort` gives the port of a gateway that is not where the config says. */
export function createOpenClaw(
  { env, home, settings }: Context,
  profile: Profile,
  frozen: Watched<Freeze | null>,
  unusualPort?: () => number | undefined,
): OpenClaw {
  const state = observable<Install | NotFound | null>(null);
  const stopped = new AbortController();
  let search: Promise<Install | NotFound> | undefined;
  let terminal = env;
  let choice: PinnedRelease | null = null;
  const hints = (): Hints => ({ ...settings.get(), privateFolder: privateFolderOf(home), choice });

  /** Once it is known, a slow profile does not hold a restart up: its answer is for the next one. */
  function askTerminal(): Promise<unknown> {
    const asked = withTerminalEnv(env).then((found) => (terminal = found));
    return terminal === env ? asked : Promise.race([asked, sleep(SHELL_MS)]);
  }

  function find(afresh = false): Promise<Install | NotFound> {
    const last = state.get();
    const moved = last && 'entry' in last && ![last.entry, last.node?.path ?? last.entry].every(existsSync);
    if (afresh || moved || !search) {
      const latest = askTerminal().then(() => locate(terminal, hints()));
      search = latest;
      void latest.then((found) => (search === latest || !state.get()) && state.set(found));
    }
    return search;
  }

  async function launch(args: string[], other?: Install): Promise<Launch> {
    const install = other ?? (await find());
    // Each command may migrate the state that it opens.
    if (frozen.get()?.mayRun === false && !other) throw new Error(frozen.get()!.reason);
    if ('missing' in install) throw new Error(install.problem);
    const { entry, wrapper, node, inPlaceOf } = install;
    // Or the assistant's own `openclaw` would be the release that was replaced.
    const commands = inPlaceOf ? [resolve(entry, '../../.bin')] : [];
    const nodePaths = node ? [node.path, linkTarget(node.path)] : [];
    const isGateway = args.join(' ') === 'gateway run';
    return {
      command: wrapper ? entry : node!.path,
      args: wrapper ? args : [...(isGateway ? [] : NODE_FLAGS), entry, ...args],
      // OpenClaw reads a .env from its working folder, so that must not be wherever we were started.
      cwd: existsSync(profile.stateDir) ? profile.stateDir : homeOf(env),
      env: {
        ...withPath(terminal, [...commands, ...(node ? [dirname(node.path)] : [])]),
        ...certificateEnv({ ...dotEnvOf(profile), ...terminal }, nodePaths),
        // A wrapper cannot be given those flags, so OpenClaw is told that it has them.
        ...(wrapper && !isGateway && { OPENCLAW_NODE_OPTIONS_READY: '1' }),
        // As `openclaw --profile` sets them, and in full, since the working folder is another.
        ...(isPinned(env) && { OPENCLAW_CONFIG_PATH: profile.configPath }),
        // Naming the state folder stops OpenClaw reading a .env beside a config that lies elsewhere.
        ...((env.OPENCLAW_PROFILE || env.OPENCLAW_STATE_DIR) && { OPENCLAW_STATE_DIR: profile.stateDir }),
      },
    };
  }

  async function runIt(
    args: string[],
    { scratchHome, install, env: added, turn, ...options }: Partial<WriteOptions> = {},
  ): Promise<Finished> {
    turn?.require('config');
    const usual = await launch(args, install);
    // `openclaw gateway` is about the service, which would be installed with that port.
    const port = args[0] === 'gateway' ? undefined : unusualPort?.();
    if (port && !scratchHome) usual.env.OPENCLAW_GATEWAY_PORT = String(port);
    const placed = scratchHome ? inScratchHome(usual, scratchHome) : usual;
    const signal = AbortSignal.any([stopped.signal, options.signal ?? stopped.signal]);
    return run({ ...placed, env: { ...placed.env, ...added } }, { ...options, signal });
  }

  return {
    state,
    find,
    choose(chosen) {
      choice = chosen;
      if (search) void find(true);
    },
    at: (entry) => installAt(terminal, hints(), entry),
    nodeFor: (range) => locateNode(terminal, hints(), range),
    installsStamp: () => installsStamp(terminal, hints()),
    launch,
    environment: async () => (await launch([])).env,
    run: runIt,
    async json(args, options) {
      const finished = await runIt([...args, '--json'], options);
      // Plugins may print lines of their own first.
      const reply = parseJson(finished.stdout.slice(finished.stdout.search(/^\{/m))) as JsonReply | undefined;
      if (reply === undefined) {
        succeeded(finished);
        throw new Error(
          t('“openclaw {command}” did not print JSON. Update OpenClaw.', { command: args[0]! }),
        );
      }
      if (reply.ok === false && reply.valid === undefined && reply.error?.message)
        throw new Error(reply.error.message);
      return reply;
    },
    async helper(script, options) {
      const install = await find();
      const command =
        ('entry' in install && install.node?.path) || (process.versions.sqlite && process.execPath);
      if (!command && 'missing' in install) throw new Error(install.problem);
      if (!command)
        throw new Error(
          t('Reading OpenClaw’s database needs the Node that OpenClaw uses. Enter its path in Settings.'),
        );
      const args = ['--no-warnings', unpacked(script)];
      const env = { SYSTEMROOT: process.env.SYSTEMROOT, ELECTRON_RUN_AS_NODE: '1' };
      return JSON.parse(succeeded(await run({ command, args, env }, options)));
    },
    stop: () => stopped.abort(),
  };
}
