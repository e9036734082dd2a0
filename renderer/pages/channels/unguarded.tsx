// The channels whose plugin passes OpenClaw's pairing by, so that no request ever comes from them.
import type { VNode } from 'preact';
import { OPENIM, WECHAT } from '../../../common/channel-catalog.ts';
import { t } from '../../../common/i18n.ts';
import type { Channel } from '../../../main/features/channels/health.ts';
import { Banner } from '../../parts/layout.tsx';

export const isUnguarded = ({ id, pairing }: Channel): boolean =>
  (id === WECHAT && pairing !== true) || (id === OPENIM && pairing === false);

export const UnguardedBanner = ({ id }: { id: string }): VNode => (
  <Banner
    tone="warning"
    text={
      id === WECHAT
        ? t(
            'This plugin does not use OpenClaw’s pairing. It keeps its own list of who may write, so new senders never reach your inbox.',
          )
        : t(
            'OpenClaw’s pairing does not guard this channel, so new senders never reach your inbox. Limit who may write in the plugin’s settings or on the server.',
          )
    }
  />
);
