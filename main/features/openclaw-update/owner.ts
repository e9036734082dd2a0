// Whether this OpenClaw is Clawtray's to update, and what to run where it is not.
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { t } from '../../../common/i18n.ts';
import { linkTarget } from '../../base/files.ts';
import { get } from '../../base/json.ts';
import { whyReadOnly } from '../../openclaw/config/read-only.ts';
import { isInPostgres } from '../../openclaw/database/engine.ts';
import type { Install } from '../../openclaw/locate.ts';
import { isRelease } from '../../openclaw/release.ts';
import { serviceFile } from '../../openclaw/service-file.ts';
import { notInFiles } from './engines.ts';
import type { UpgradeParts } from './parts.ts';
import { isPrivate } from './store.ts';

const isHomebrews = (entry: string): boolean => /\/(Cellar|opt)\/openclaw(-cli)?\//.test(linkTarget(entry));

/** Brings an install of the person's own to that release, with the program that made it. */
export function installCommand(entry: string, version: string): string {
  const path = linkTarget(entry);
  if (isHomebrews(entry)) return 'brew upgrade openclaw-cli';
  if (/[\\/]\.?pnpm[\\/]/.test(path)) return `pnpm add -g --allow-build=openclaw openclaw@${version}`;
  if (/[\\/]\.bun[\\/]/.test(path)) return `bun add -g --trust openclaw@${version}`;
  return `npm install -g openclaw@${version}`;
}

/** Why the gateway is not Clawtray's to stop and start, if it is not. */
export function whyNotOurGateway({
  gateway,
  services,
  settings,
  env,
  profile,
}: UpgradeParts): string | undefined {
  if ('target' in gateway) return t('The gateway is on another computer. Run “openclaw update” there.');
  const owner = services.statusOf('gateway')?.owner;
  if (owner === 'service' || serviceFile(env, profile))
    return t(
      'The gateway runs as a system service, so OpenClaw’s own updater must update it. Run “openclaw update”, or run “clawtray service remove” first to let Clawtray manage it.',
    );
  if (settings.get().attachOnly)
    return t(
      'The “Only attach” setting keeps Clawtray from managing the gateway. Run “openclaw update”, then restart the gateway yourself.',
    );
  if (owner === 'external')
    return t(
      'The gateway was started outside Clawtray. Stop it there and run “clawtray start gateway” first, or update it with “openclaw update”.',
    );
  return undefined;
}

/** Why the install is somebody else's to replace, if it is. */
export function whyNotOurInstall(parts: UpgradeParts, install: Install): string | undefined {
  const { env, settings, profile, config } = parts;
  const { entry, version, wrapper } = install;
  const byHand = (reason: string, command = 'openclaw update'): string =>
    t('{reason} Run “clawtray stop gateway”, “{command}” and “clawtray start gateway”.', { reason, command });
  if (isInPostgres(config.value())) return notInFiles();
  if (linkTarget(entry).startsWith('/nix/store/'))
    return t('OpenClaw was installed with Nix. Update it with Nix.');
  if (isHomebrews(entry))
    return byHand(t('OpenClaw was installed with Homebrew.'), 'brew upgrade openclaw-cli');
  if (existsSync(join(dirname(entry), '.git')) || get(config.value(), 'update.channel') === 'dev')
    return byHand(t('OpenClaw runs from a git checkout.'));
  if (env.OPENCLAW_BIN || settings.get().openclawPath) {
    const reason = t(
      'This copy of OpenClaw was chosen by OPENCLAW_BIN or the path in Settings, so Clawtray will not replace it.',
    );
    return isPrivate(parts, entry) ? reason : byHand(reason);
  }
  if (wrapper || !isRelease(version))
    return byHand(t('Clawtray cannot tell which version of OpenClaw {file} runs.', { file: entry }));
  const readOnly = whyReadOnly(env, profile, config.get());
  return readOnly
    ? t('{reason} An update has to write the config. Make it writable, or update where it is managed.', {
        reason: readOnly,
      })
    : undefined;
}
