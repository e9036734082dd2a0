// The words about a channel that the config enables and the gateway does not have.
import { t } from '../i18n.ts';
import { nameOf } from '../text.ts';

export interface MissingChannel {
  id: string;
  label: string;
  /** The id of its plugin. */
  plugin: string;
  cause:
    | 'not-installed'
    | 'plugins-off'
    | 'denied'
    | 'disabled'
    | 'not-allowed'
    | 'failed'
    | 'unknown'
    | 'unexplained';
  error?: string;
}

/** Whether it is kept off by a setting that is about its plugin alone. */
export const canTurnOn = (cause: MissingChannel['cause']): boolean =>
  ['denied', 'disabled', 'not-allowed'].includes(cause);

/** Opens the Channels page with the dialog that installs the channel's plugin over it. */
export const installFocus = (channel: string): string => `install:${channel}`;
export const installNamedBy = (focus = ''): string | undefined => /^install:(.+)/.exec(focus)?.[1];

export const missingTitle = ({ label }: { label: string }): string => t('{label} is not loaded', { label });

export function whyMissing({ label, plugin, cause, error = '' }: MissingChannel): string {
  const words = { label, plugin: nameOf(plugin), error };
  return {
    'not-installed': t('The config enables {label}, but its plugin is not installed.', words),
    'plugins-off': t('The config enables {label}, but plugins.enabled turns every plugin off.', words),
    denied: t('The config enables {label}, but plugins.deny lists its plugin.', words),
    disabled: t(
      'The config enables {label}, but plugins.entries.{plugin}.enabled turns its plugin off.',
      words,
    ),
    'not-allowed': t('The config enables {label}, but its plugin is not listed in plugins.allow.', words),
    failed: t('The config enables {label}, but its plugin did not load: {error}', words),
    unknown: t(
      'The config enables {label}, but OpenClaw has no channel of that name. Correct the name, or install its plugin.',
      words,
    ),
    unexplained: t(
      'The config enables {label}, but the gateway has not loaded it and gives no reason. See the gateway’s log.',
      words,
    ),
  }[cause];
}
