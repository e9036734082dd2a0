// Where Clawtray keeps its data, and the environment that its children get.
import { delimiter, join, resolve } from 'node:path';
import { homeOf, type Env } from '../../native/environment.ts';

export const expandHome = (path: string, home: string): string =>
  /^~($|[\\/])/.test(path) ? join(home, path.slice(1)) : path;

/** Windows spells it `Path`, and a copy of the environment is case-sensitive. */
const pathKey = (env: Env): string => Object.keys(env).find((key) => key.toUpperCase() === 'PATH') ?? 'PATH';

export const pathOf = (env: Env): string[] => (env[pathKey(env)] ?? '').split(delimiter).filter(Boolean);

export const withPath = (env: Env, first: string[]): Env => ({
  ...env,
  [pathKey(env)]: [...new Set([...first, ...pathOf(env)])].join(delimiter),
});

/** Clawtray's own data, socket and single-instance lock. */
export function dataFolder(env: Env, platform = process.platform): string {
  const home = homeOf(env);
  if (env.CLAWTRAY_HOME) return resolve(expandHome(env.CLAWTRAY_HOME, home));
  if (platform === 'darwin') return join(home, 'Library', 'Application Support', 'Clawtray');
  if (platform === 'win32') return join(env.LOCALAPPDATA || join(home, 'AppData', 'Local'), 'Clawtray');
  return join(env.XDG_STATE_HOME || join(home, '.local', 'state'), 'clawtray');
}

/**
 * Set by Electron, by an AppImage, or by the `npm start` or systemd unit that launched us. OpenClaw would take
 * systemd's to mean that it runs as a service.
 */
const OURS =
  /^(ELECTRON_.*|CHROME_DESKTOP|ORIGINAL_XDG_CURRENT_DESKTOP|APPIMAGE.*|APPDIR|ARGV0|OWD|INIT_CWD|INVOCATION_ID|JOURNAL_STREAM|SYSTEMD_EXEC_PID|npm_(package|lifecycle)_.*|npm_config_local_prefix|CLAWTRAY_EXTRA_CA_CERTS)$/;

/** The environment as the person's desktop gave it, for the programs Clawtray starts. */
export function childEnv(env: Env): Env {
  const clean: Env = {};
  const mount = env.APPDIR;
  for (const [name, value] of Object.entries(env)) {
    if (value === undefined || OURS.test(name)) continue;
    if (!mount || !value.includes(mount)) clean[name] = value;
    else {
      // AppRun puts its mount on search paths, and the mount goes away when Clawtray quits.
      const rest = value.split(':').filter((entry) => entry && !entry.startsWith(mount));
      if (rest.length) clean[name] = rest.join(':');
    }
  }
  // A packaged Electron removes it as it starts, so the `clawtray` command passes it under another name.
  if (env.CLAWTRAY_EXTRA_CA_CERTS) clean.NODE_EXTRA_CA_CERTS ??= env.CLAWTRAY_EXTRA_CA_CERTS;
  if (env.ORIGINAL_XDG_CURRENT_DESKTOP) clean.XDG_CURRENT_DESKTOP = env.ORIGINAL_XDG_CURRENT_DESKTOP;
  return clean;
}
