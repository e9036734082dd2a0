// Words for config changes that the window and the command line share.
import { t } from '../i18n.ts';
import { firstFew } from '../lists.ts';
import { clip } from '../text.ts';

/** By the sources in OpenClaw's journal. */
export function authorLabel(source: string): string {
  const labels: Record<string, string> = {
    cli: t('Changed with the openclaw command'),
    doctor: t('Changed by openclaw doctor'),
    'config-rpc': t('Changed through the gateway, for example by the dashboard or an agent'),
    'system-agent': t('Changed by OpenClaw’s system agent'),
    'plugin-install': t('Changed while a plugin was installed'),
    external: t('Edited outside OpenClaw'),
  };
  return Object.hasOwn(labels, source) ? labels[source]! : t('Changed by OpenClaw');
}

interface Undone {
  path: string;
  before: string | null;
  items: { added: string[]; removed: string[] } | null;
}

/** The edit that undoes a change, for someone who has to make it by hand. */
export function editToUndo({ path: dotted, before, items }: Undone): string {
  const path = dotted.replace(/^@env\.(.*)/, '$1 (.env)');
  if (path.startsWith('@file')) return t('Restore the earlier version of the file.');
  if (before === null) return t('Remove {path}.', { path });
  const list = (texts: string[]): string => clip(texts.join(', '), 400);
  const steps = [
    items?.added.length && t('Remove {items} from {path}.', { path, items: list(items.added) }),
    items?.removed.length && t('Add {items} to {path}.', { path, items: list(items.removed) }),
  ].filter(Boolean);
  if (steps.length && !before.includes('{')) return steps.join(' ');
  return /•|^\[\d/.test(before)
    ? t('Set {path} back to its earlier value.', { path })
    : t('Set {path} to {value}.', { path, value: clip(before, 400) });
}

const MOST_EDITS_TOLD = 10;

export const firstEdits = (edits: string[]): string[] => firstFew(edits, MOST_EDITS_TOLD);

export const rejectedTitle = (isPending: boolean): string =>
  isPending ? t('OpenClaw rejects the changed config') : t('OpenClaw rejects its config');

export function auditNote({ state, problem }: { state: string; problem: string | null }): string {
  if (state === 'pending') return t('OpenClaw’s security audit has not checked these changes yet.');
  return problem
    ? t('OpenClaw’s security audit could not be run, so only Clawtray has rated these changes. {problem}', {
        problem,
      })
    : t('OpenClaw’s security audit has checked these changes.');
}
