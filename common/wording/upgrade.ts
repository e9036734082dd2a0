// An update of OpenClaw, or its undoing, in the words that the window and the command line share.
import { t } from '../i18n.ts';
import { clip } from '../text.ts';
import type { AccessKind } from './access.ts';

/** A grant, as it is compared across an update. Its powers are digests. */
export interface Standing {
  id: string;
  kind: AccessKind;
  title: string;
  powers: string[];
}

/** Another release of a channel's plugin, for an OpenClaw that the installed one may not fit. */
export interface CompatiblePlugin {
  id: string;
  label: string;
  /** Its name on npm. */
  package: string;
  version: string;
  /** The capabilities that the installed release lacks. */
  added: [kind: string, names: string][];
}

export interface CompatiblePluginVersions {
  spares: CompatiblePlugin[];
  /** One for each lookup that failed. */
  warnings: string[];
}

/** Its values are masked. */
export interface PlannedChange {
  path: string;
  before: string | null;
  after: string | null;
  severity: 'info' | 'warning' | 'critical';
  sentence: string;
}

/** What the person is asked to agree to. */
export interface Plan {
  id: string;
  kind: 'update' | 'undo';
  from: string;
  to: string;
  changes: PlannedChange[];
  /** What is lost, or has to be seen to. */
  warnings: string[];
  notes: string[];
}

export function sizeInWords(bytes: number): string {
  const megabytes = Math.ceil(bytes / 2 ** 20);
  return megabytes < 1024 ? `${megabytes} MB` : `${(megabytes / 1024).toFixed(1)} GB`;
}

export const planTitle = ({ kind, from, to }: Plan): string =>
  kind === 'update'
    ? t('Update OpenClaw from {from} to {to}', { from, to })
    : t('Go back from OpenClaw {from} to {to}', { from, to });

export function changesHeading({ kind, changes }: Plan): string {
  if (kind === 'undo')
    return changes.length ? t('These settings will be restored:') : t('No settings will change.');
  return changes.length
    ? t('In a test on a copy of your config, the update made these changes:')
    : t('In a test on a copy of your config, the update changed no settings.');
}

export function changeLines({ path, before, after, severity, sentence }: PlannedChange): string[] {
  const sign = before === null ? '+' : after === null ? '-' : '~';
  const values = [before, after].flatMap((value) => (value === null ? [] : clip(value, 200))).join(' → ');
  return [`${sign} ${path}: ${values}`, ...(severity === 'critical' ? [`  ! ${sentence}`] : [])];
}
