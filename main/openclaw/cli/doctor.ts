// `openclaw doctor --fix`: as a repair, and as the migration that OpenClaw's own updater has a new release make.
import { stripVTControlCharacters } from 'node:util';
import { t } from '../../../common/i18n.ts';
import { succeeded, type Finished } from '../../base/run.ts';
import type { CommandOptions, OpenClaw, WriteOptions } from '../command.ts';
import { NEEDS_STATE_ALONE, bridgeIn, type Bridge } from '../refusals.ts';
import { subcommand } from './subcommand.ts';

const doctor = subcommand('doctor', '--fix', '--yes', '--non-interactive');

export const MIGRATION_MS = 30 * 60_000;
const REPAIR_MS = 10 * 60_000;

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

/** Doctor will not migrate something, and names an earlier release that does. */
export class NeedsBridge extends Error {
  readonly bridge: Bridge;
  constructor(bridge: Bridge) {
    super(bridge.words);
    this.bridge = bridge;
  }
}

type Pass = Finished & { output: string };

async function fix(openclaw: OpenClaw, flags: '--yes'[], options: CommandOptions): Promise<Pass> {
  const finished = await openclaw.run(doctor('--fix', ...flags, '--non-interactive'), options);
  const output = stripVTControlCharacters(`${finished.stdout}\n${finished.stderr}`);
  if (finished.code === 0) return { ...finished, output };
  const bridge = bridgeIn(output);
  if (bridge) throw new NeedsBridge(bridge);
  if (NEEDS_STATE_ALONE.test(output))
    throw new Error(
      t(
        'OpenClaw’s Doctor cannot run while OpenClaw is in use. Stop the gateway and any other “openclaw” command, then try again.',
      ),
    );
  return { ...finished, output };
}

/** Makes every repair that Doctor offers. Resolves to what it said. */
export const repair = async (openclaw: OpenClaw, options: WriteOptions): Promise<string> =>
  succeeded(await fix(openclaw, ['--yes'], { ...options, timeoutMs: REPAIR_MS }));

export async function migrate(
  openclaw: OpenClaw,
  options: WriteOptions | (CommandOptions & { scratchHome: string }),
): Promise<void> {
  const pass = (): Promise<Pass> =>
    fix(openclaw, [], { ...options, env: { ...IN_UPDATE, ...options.env }, timeoutMs: MIGRATION_MS });
  let last = await pass();
  // From 2026.7 to 2026.9 the first pass readies the shared database, and refuses the agents' until the second.
  // One that crashed is not run again: it may find nothing wrong with what it had left half done.
  if (last.code !== 0 && /^Doctor (stopped|could not complete)/m.test(last.output)) last = await pass();
  const cause = last.code !== 0 && CAUSES.map((pattern) => pattern.exec(last.output)?.[0]).find(Boolean);
  if (cause) throw new Error(t('OpenClaw’s Doctor stopped: {cause}', { cause: cause.replace('\n', ' ') }));
  succeeded(last);
}
