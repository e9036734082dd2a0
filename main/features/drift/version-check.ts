// Whether a version that is not on disk would do, learned from OpenClaw's validator before it is put there.
import { join } from 'node:path';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { writeAtomic } from '../../base/files.ts';
import { get, type Json, type Path, type Tree } from '../../base/json.ts';
import { configIssues } from '../../openclaw/cli/config.ts';
import { hideSecrets } from '../../openclaw/config/find-secrets.ts';
import type { Config } from '../../openclaw/config/read.ts';
import type { History } from './history.ts';
import type { DriftDeps } from './index.ts';
import { inScratchFolder } from './scratch-folder.ts';

/** Resolves to why `version` must not replace the config, if it must not. Marks what it finds under `id`. */
export type CheckVersion = (version: Config, id?: string) => Promise<string | null>;

/** The validator passes a config that lacks it, and the gateway then refuses to start. */
export const modeIssues = (config: Tree): string[] =>
  get(config, 'gateway.mode') === undefined ? [t('gateway.mode must be "local".')] : [];

/** Each secret becomes a variable, which OpenClaw fills in before it validates. So none reaches the disk. */
function withSecretsApart(config: Tree, marks: Path[]): { copy: Json; env: Record<string, string> } {
  const env: Record<string, string> = {};
  let count = 0;
  const copy = hideSecrets(config, { path: [], marks }, (secret) => {
    if (secret.includes('${')) return secret;
    const name = `CLAWTRAY_VALUE_${count++}`;
    env[name] = secret;
    return `\${${name}}`;
  });
  return { copy, env };
}

export function versionChecker(deps: DriftDeps, history: History): CheckVersion {
  const { openclaw, profile, redactor, config: live } = deps;

  function issuesOf(config: Tree): Promise<string[]> {
    const { copy, env } = withSecretsApart(config, live.marks());
    return inScratchFolder(async (folder) => {
      const file = join(folder, 'openclaw.json');
      writeAtomic(file, JSON.stringify(copy));
      // The real state, for its plugins. The validator writes nothing there.
      const places = { OPENCLAW_CONFIG_PATH: file, OPENCLAW_STATE_DIR: profile.stateDir };
      const issues = await configIssues(openclaw, { env: { ...env, ...places } });
      return [...modeIssues(config), ...issues].map(redactor.redact);
    });
  }

  return async ({ value, problem }, id) => {
    if (problem) return problem.message;
    const hasRunWell = id && id === history.state.get().pins.healthy && !history.faultOf(id);
    // Without OpenClaw there is nothing to break.
    if (hasRunWell || 'missing' in (await openclaw.find())) return null;
    try {
      const issues = await issuesOf(value!);
      const present = live.get().value;
      // What the present config has too is not this version's doing, and may not keep a gateway from starting.
      const known = issues.length && present ? await issuesOf(present) : [];
      const added = issues.filter((issue) => !known.includes(issue));
      if (id && (added.length || !issues.length)) history.mark(id, added.length ? 'rejected' : undefined);
      return added.length
        ? t('OpenClaw would refuse the config. {issues}', { issues: added.join(' ') })
        : null;
    } catch (error) {
      return t('Clawtray could not check whether OpenClaw accepts that version: {cause}', {
        cause: redactor.redact(messageOf(error)),
      });
    }
  };
}
