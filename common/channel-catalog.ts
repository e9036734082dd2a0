// The chat channels that Clawtray knows by name, and how each is linked.
import { nameOf } from './text.ts';

export const WECHAT = 'openclaw-weixin';
export const OPENIM = 'multi-openim';

export interface KnownChannel {
  id: string;
  label: string;
  /** The field that takes a bot token. */
  tokenField?: string;
  /** Loose, so that only what cannot be a token is refused untried. */
  tokenShape?: RegExp;
  /** What to install in place of the release in OpenClaw's catalogue, or where that has none. */
  spec?: string;
  /** The release whose printed words its login is driven by. */
  loginMadeFor?: string;
}

const WECHAT_RELEASE = '2.4.9';

/** The channels that are offered before their plugin is there. Any other that the gateway reports works too. */
export const KNOWN_CHANNELS: KnownChannel[] = [
  { id: 'whatsapp', label: 'WhatsApp' },
  {
    id: WECHAT,
    label: 'WeChat',
    spec: `@tencent-weixin/openclaw-weixin@${WECHAT_RELEASE}`,
    loginMadeFor: WECHAT_RELEASE,
  },
  { id: 'telegram', label: 'Telegram', tokenField: 'botToken', tokenShape: /^\d+:[\w-]+$/ },
  { id: 'discord', label: 'Discord', tokenField: 'token', tokenShape: /^[\w-]+(\.[\w-]+){2}$/ },
  { id: OPENIM, label: 'OpenIM', spec: 'multi-openim-channel@0.2.0' },
];

export const knownChannel = (id: string): KnownChannel | undefined =>
  KNOWN_CHANNELS.find((channel) => channel.id === id);

export const channelLabel = (id: string): string => knownChannel(id)?.label ?? nameOf(id);

export const linksByCode = (id: string): boolean => id !== OPENIM && !knownChannel(id)?.tokenField;

interface Offering {
  channels: { id: string }[];
  plugins: {
    rows: { channels: string[]; isOn: boolean; incompatibility: string | null; failedToLoad: boolean }[];
  };
}

/** A plugin may keep its channel out of the gateway's report until that has an account. */
export const hasChannel = ({ channels, plugins }: Offering, channel: string): boolean =>
  channels.some(({ id }) => id === channel) ||
  plugins.rows.some(
    (row) => row.channels.includes(channel) && row.isOn && !row.incompatibility && !row.failedToLoad,
  );

export const channelId = (name: string): string => (/^(wechat|weixin)$/i.test(name) ? WECHAT : name);
