// The words for a run, which the Activity list and the command line share.
import { channelLabel } from '../channel-catalog.ts';
import { t } from '../i18n.ts';
import { nameOf } from '../text.ts';
import { dollars } from './usage.ts';

export interface ShownRun {
  trigger: 'message' | 'job' | 'heartbeat' | 'webhook' | 'other';
  from?: string;
  name?: string;
  account?: string;
  model?: string;
  fallback?: boolean;
  calls?: number;
  tools?: number;
  tokens?: number;
  cost?: number;
  outcome?: 'running' | 'answered' | 'failed' | 'stopped';
  isSilent?: boolean;
  error?: { words: string };
  delivered?: boolean;
  deliveryError?: string;
}

export const someoneOn = (who: string, channel: string): string =>
  t('{who} on {channel}', { who, channel: channelLabel(channel) });

export function runOrigin({ trigger, from, name, account }: ShownRun): string {
  if (trigger === 'job') return from ? t('The job “{name}”', { name: from }) : t('A job');
  if (trigger !== 'message')
    return { heartbeat: t('Heartbeat'), webhook: t('A webhook'), other: t('Background work') }[trigger];
  if (!account) return t('A message');
  const channel = account.split('/')[0]!;
  const who = name ?? from?.split(':')[1];
  return who
    ? someoneOn(nameOf(who), channel)
    : t('A message on {channel}', { channel: channelLabel(channel) });
}

export function runOutcome({ outcome, delivered, isSilent, trigger }: ShownRun): string {
  if (outcome !== 'answered')
    return outcome
      ? { running: t('Working'), failed: t('Failed'), stopped: t('Stopped') }[outcome]
      : t('Unknown');
  if (delivered === false) return t('Not delivered');
  if (delivered) return t('Delivered');
  return isSilent ? t('No reply needed') : trigger === 'message' ? t('Answered') : t('Done');
}

export function runTrouble({ outcome, error, delivered, deliveryError }: ShownRun): string | undefined {
  if (outcome === 'failed') return error?.words;
  return delivered === false
    ? (deliveryError ?? t('The gateway did not report sending the reply.'))
    : undefined;
}

export function runFigures({ model, fallback, calls, tools, tokens, cost }: ShownRun): string {
  if (calls === 0) return t('No model was called');
  return [
    model && (fallback ? t('{model} (fallback)', { model: nameOf(model) }) : nameOf(model)),
    calls && calls > 1 && t('{count} calls', { count: calls }),
    tools && (tools === 1 ? t('1 tool') : t('{count} tools', { count: tools })),
    tokens && t('{count} tokens', { count: tokens.toLocaleString('en-US') }),
    cost !== undefined && tokens && dollars(cost),
  ]
    .filter(Boolean)
    .join(' · ');
}
