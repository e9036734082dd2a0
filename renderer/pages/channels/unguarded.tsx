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
            'This plugin keeps its own list of allowed senders instead of using OpenClaw’s pairing, so new senders do not appear in your inbox.',
          )
        : t(
            'This channel does not use OpenClaw’s pairing, so new senders do not appear in your inbox. Limit who can write to it in the plugin’s settings or on its server.',
          )
    }
  />
);
