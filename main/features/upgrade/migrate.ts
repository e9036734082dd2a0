// Has a release bring the config and the state up to date, as OpenClaw's own updater has it do.
import { join } from 'node:path';
import { t } from '../../../common/i18n.ts';
import { stripColour } from '../../../common/text.ts';
import type { Context } from '../../base/context.ts';
import { writeAtomic } from '../../base/files.ts';
import { succeeded, type Finished } from '../../base/run.ts';
import type { CommandOptions, OpenClaw } from '../../openclaw/command.ts';

export const MIGRATION_MS = 30 * 60_000;

/**
 * With these, Doctor makes the repairs that the release needs and no others, such as turning off every skill whose
 * program is missing. It leaves services alone.
 */
const IN_UPDATE = {
  OPENCLAW_UPDATE_IN_PROGRESS: '1',
  OPENCLAW_UPDATE_PARENT_SUPPORTS_DOCTOR_CONFIG_WRITE: '1',
  OPENCLAW_UPDATE_PARENT_ALLOWS_GATEWAY_SERVICE_REPAIR: '0',
  OPENCLAW_UPDATE_PARENT_ALLOWS_GATEWAY_ACTIVATION: '0',
  OPENCLAW_SERVICE_REPAIR_POLICY: 'external',
  NO_COLOR: '1',
};

/** Doctor then also brings OpenClaw's own plugins to its release, and fetches those that no longer come with it. */
export const WITH_PLUGINS = { OPENCLAW_UPDATE_POST_CORE_CONVERGENCE: '1' };
export const WITHOUT_PLUGINS = { OPENCLAW_UPDATE_DEFER_CONFIGURED_PLUGIN_INSTALL_REPAIR: '1' };

const CAUSES = [/^Failing check .*/m, /^Doctor could not complete repair.*(\n.*)?/m, /^\w*Error: .*/m];

export async function migrate(openclaw: OpenClaw, options: CommandOptions): Promise<void> {
  async function doctor(): Promise<Finished & { output: string }> {
    const finished = await openclaw.run(['doctor', '--fix', '--non-interactive'], {
      ...options,
      env: { ...IN_UPDATE, ...options.env },
      timeoutMs: MIGRATION_MS,
    });
    return { ...finished, output: stripColour(`${finished.stdout}\n${finished.stderr}`) };
  }
  let last = await doctor();
  // From 2026.7 to 2026.9 the first pass readies the shared database, and refuses the agents' until the second.
  // One that crashed is not run again: it may find nothing wrong with what it had left half done.
  if (last.code !== 0 && /^Doctor (stopped|could not complete)/m.test(last.output)) last = await doctor();
  const cause = last.code !== 0 && CAUSES.map((pattern) => pattern.exec(last.output)?.[0]).find(Boolean);
  if (cause) throw new Error(t('OpenClaw’s Doctor stopped: {cause}', { cause: cause.replace('\n', ' ') }));
  succeeded(last);
}

/** What the last migration said, for whoever wants more than its last words. */
export function keepOutput({ profileHome, redactor }: Context, output: string): void {
  try {
    writeAtomic(join(profileHome, 'logs', 'update.log'), redactor.redact(stripColour(output)));
  } catch {
    // A full disk must not hide how the migration itself ended.
  }
}
