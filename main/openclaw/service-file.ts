// The files with which systemd, launchd or Task Scheduler runs the gateway.
import { basename, join } from 'node:path';
import { homeOf, type Env } from '../../native/environment.ts';
import { isFile, readText } from '../base/files.ts';
import type { Profile } from './config/profile.ts';

/** The file that `openclaw gateway install` writes for this profile, if it is there. */
export function serviceFile(env: Env, profile: Profile): string | undefined {
  const named = profile.name === 'default' ? undefined : profile.name;
  const unit = `openclaw-gateway${named ? `-${named}` : ''}.service`;
  const bySystem: Record<string, string> = {
    win32: join(profile.stateDir, 'gateway.cmd'),
    darwin: join(homeOf(env), 'Library', 'LaunchAgents', `ai.openclaw.${named ?? 'gateway'}.plist`),
  };
  const file = bySystem[process.platform] ?? join(homeOf(env), '.config', 'systemd', 'user', unit);
  return isFile(file) ? file : undefined;
}

/** The service file, with the files that newer releases keep its variables in. */
export function serviceText(env: Env, profile: Profile): string {
  const file = serviceFile(env, profile);
  if (!file) return '';
  const launchd = join(profile.stateDir, 'service-env', basename(file).replace(/plist$/, 'env'));
  return [file, launchd, join(profile.stateDir, 'gateway.systemd.env')].map(readText).join('\n');
}

/** A variable in a systemd unit, a launchd plist or a Task Scheduler script. */
export function inServiceFile(text: string, name: string): string | undefined {
  const [, plain, plist] =
    new RegExp(`${name}(?:=["']?([^\\s"']+)|</key>\\s*<string>([^<]+))`).exec(text) ?? [];
  return plain ?? plist;
}
