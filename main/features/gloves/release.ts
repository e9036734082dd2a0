// What the installed gloves can do. It is asked each time, since it can be replaced at any moment.
import { t } from '../../../common/i18n.ts';
import type { Env } from '../../../native/environment.ts';
import { run, succeeded } from '../../base/run.ts';
import { compareReleases } from '../../openclaw/release.ts';
import { glovesCommand, type GlovesInstall } from './install.ts';

export interface Release {
  /** From 0.5.5. Earlier ones ignore the token's variable without a word. */
  hasTokens: boolean;
  /** `--agent`, from 0.4.0. */
  hasAgents: boolean;
  /** `secrets set`, from 0.5.5. Plain `set` came back later, for another store. */
  hasSecretsVerb: boolean;
  /** `--ttl never`, from 0.5.7. */
  hasLastingSecrets: boolean;
}

const USAGE_ERROR = 2;

export async function askRelease(install: GlovesInstall, env: Env): Promise<Release> {
  const ask = (flag: string): ReturnType<typeof run> =>
    run(glovesCommand(install, env, [flag]), { timeoutMs: 30_000 });
  const answer = await ask('--version');
  // The flag came with 0.5.5.
  if (answer.code === USAGE_ERROR) {
    const hasAgents = /^\s*--agent\b/m.test(succeeded(await ask('--help')));
    return { hasTokens: false, hasAgents, hasSecretsVerb: false, hasLastingSecrets: false };
  }
  const version = /^gloves (\d+\.\d+\.\d+)/.exec(succeeded(answer))?.[1];
  if (!version)
    throw new Error(
      t('{file} does not appear to be gloves. Check its path in Settings.', { file: install.binary! }),
    );
  const isFrom = (first: string): boolean => compareReleases(version, first) >= 0;
  return {
    hasTokens: isFrom('0.5.5'),
    hasAgents: true,
    hasSecretsVerb: isFrom('0.5.5'),
    hasLastingSecrets: isFrom('0.5.7'),
  };
}
