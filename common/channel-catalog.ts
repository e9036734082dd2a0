// The chat channels that Clawtray knows by name, and how each is linked.

export const WECHAT = 'openclaw-weixin';
export const OPENIM = 'multi-openim';

export interface KnownChannel {
  id: string;
  label: string;
  /** The field that takes a bot token. A channel without one is linked by QR code. */
  tokenField?: string;
  /** What to install in place of the release in OpenClaw's catalogue. */
  spec?: string;
}

/** The channels that are offered before their plugin is there. Any other that the gateway reports works too. */
export const KNOWN_CHANNELS: KnownChannel[] = [
  { id: 'whatsapp', label: 'WhatsApp' },
  // The login is driven by what this release prints.
  { id: WECHAT, label: 'WeChat', spec: '@tencent-weixin/openclaw-weixin@2.4.9' },
  { id: 'telegram', label: 'Telegram', tokenField: 'botToken' },
  { id: 'discord', label: 'Discord', tokenField: 'token' },
];

export const knownChannel = (id: string): KnownChannel | undefined =>
  KNOWN_CHANNELS.find((channel) => channel.id === id);

export const channelId = (name: string): string => (/^(wechat|weixin)$/i.test(name) ? WECHAT : name);
