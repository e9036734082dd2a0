// Other releases of channel plugins. A plugin's manifest does not tell that it uses what a later OpenClaw has dropped,
// so the plan names the release that would take its place, and the check installs it only if it is needed.
import { t } from '../../../common/i18n.ts';
import type { CompatiblePlugin } from '../../../common/wording/upgrade.ts';
import { MIGRATION_MS } from '../../openclaw/cli/doctor.ts';
import { updatePlugin } from '../../openclaw/cli/plugins.ts';
import type { Task, UpgradeParts } from './parts.ts';
import type { SwitchJournal } from './record.ts';
import { installOf } from './releases.ts';

export function compatiblePluginWords({ label, version, added }: CompatiblePlugin): string {
  const words = t(
    'If the {label} plugin is not compatible with that OpenClaw, Clawtray will install its version {version}.',
    {
      label,
      version,
    },
  );
  const list = added.map(([kind, names]) => `${kind}: ${names}`).join('; ');
  return list ? `${words} ${t('That version of the plugin asks for more access: {list}', { list })}` : words;
}

/** Each is tried once, and none on a state that would not be put back. */
export const neededPlugins = (
  { channels }: UpgradeParts,
  { spares, wasUsed }: SwitchJournal,
): SwitchJournal['spares'] =>
  spares.filter(
    ({ id, version, isTaken }) =>
      !wasUsed &&
      !isTaken &&
      channels
        .get()
        .plugins.rows.some((row) => row.id === id && row.incompatibility && row.version !== version),
  );

/** With the gateway stopped. */
export async function installCompatiblePlugins(
  parts: UpgradeParts,
  { signal, onSpawn, report, turn }: Task,
  { to }: SwitchJournal,
  spares: SwitchJournal['spares'],
): Promise<void> {
  const options = { install: await installOf(parts, to), signal, onSpawn, turn, timeoutMs: MIGRATION_MS };
  for (const spare of spares) {
    const name = `${spare.package}@${spare.version}`;
    report(t('Downloading {name}…', { name }));
    await updatePlugin(parts.openclaw, name, options);
    spare.isTaken = true;
  }
}
