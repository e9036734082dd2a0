// Says which conversation a session key stands for.
import { channelLabel } from '../../common/channel-catalog.ts';
import { t } from '../../common/i18n.ts';
import { clip, nameOf, visible } from '../../common/text.ts';
import { someoneOn } from '../../common/wording/runs.ts';

/** By `session.dmScope`, a direct chat's key has its channel, its account too, or neither. */
const CHAT = /^(?:([^:]+):(?:[^:]+:)??)??(direct|group|channel):(.+?)(?::(?:topic|thread):.*)?$/;

function meaningOf(rest: string): string | undefined {
  if (rest === 'main') return t('Main conversation');
  if (rest.startsWith('cron:')) return t('A job');
  if (rest.startsWith('hook:')) return t('A webhook');
  if (rest.startsWith('subagent:')) return t('A sub-agent');
  const [, channel, kind, peer] = CHAT.exec(rest) ?? [];
  if (!peer) return undefined;
  const name = nameOf(peer);
  if (kind === 'direct') return t('Chat with {who}', { who: channel ? someoneOn(name, channel) : name });
  return channel && t('{channel} group “{name}”', { channel: channelLabel(channel), name });
}

/** The key stays beside its meaning, since whoever makes a conversation chooses it. */
export function conversationInWords(sessionKey: string): string {
  const key = clip(sessionKey, 200);
  const meaning = meaningOf(/^agent:[^:]+:(.+)/.exec(key)?.[1] ?? '');
  return meaning ? t('{name} ({detail})', { name: meaning, detail: visible(key) }) : visible(key);
}
