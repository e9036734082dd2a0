// The head of the page: whether the assistant can be reached by chat. Its children are the ways to add more.
import type { VNode } from 'preact';
import { t } from '../../../common/i18n.ts';
import type { ChannelsState } from '../../../main/features/channels/channels.ts';
import { call } from '../../bridge.ts';
import { Action } from '../../parts/controls.tsx';
import { Banner, Empty, type Children, type Tone } from '../../parts/layout.tsx';

type Verdict = [tone: Tone, title: string, text: string, fix?: VNode | false];

const labels = (all: { label: string }[]): string => [...new Set(all.map(({ label }) => label))].join(', ');

function ofPlugins({ plugins, installing }: ChannelsState): Verdict | undefined {
  const { rows, updating, canUpdate } = plugins;
  const seeBelow = t('See Plugins below.');
  const busy = rows.find(({ id }) => id === updating);
  if (busy) return ['neutral', t('Updating the {label} plugin…', { label: busy.label }), installing ?? ''];
  const incompatible = rows.find((row) => row.incompatibility);
  if (incompatible) {
    const { id, label, offer } = incompatible;
    const fix = Boolean(offer) && canUpdate && (
      <Action label={t('Install a compatible version')} primary run={() => call('repairPlugin', { id })} />
    );
    return [
      'critical',
      t('The {label} plugin is not compatible with this OpenClaw', { label }),
      seeBelow,
      fix,
    ];
  }
  const broken = rows.filter(({ isOn, failedToLoad }) => isOn && failedToLoad);
  if (!broken.length) return undefined;
  return ['critical', t('The plugin {name} did not load', { name: labels(broken) }), seeBelow];
}

/** The worst that is so. Nothing if there is no account to speak of. */
function ofAccounts({ channels, problem, asked, unprobed, missing }: ChannelsState): Verdict | undefined {
  const accounts = channels.flatMap(({ label, accounts: all }) => all.map((one) => ({ ...one, label })));
  const connected = accounts.filter(({ state }) => state === 'connected');
  const down = accounts.filter(({ state }) => state === 'down');
  const count = t('Accounts connected: {count} of {total}.', {
    count: connected.length,
    total: accounts.length,
  });
  const unknown = problem ?? unprobed.join('\n');
  if (unknown) return ['warning', t('The status of the channels cannot be read'), unknown];
  if (!asked) return ['neutral', t('Still reading channels…'), t('The gateway has not answered yet.')];
  const refused = down.filter(({ isRefused }) => isRefused);
  if (refused.length)
    return ['critical', t('{label} rejects the bot’s token', { label: labels(refused) }), count];
  if (down.length) return ['critical', t('{label} is disconnected', { label: labels(down) }), count];
  const connecting = accounts.filter(({ isConnecting }) => isConnecting);
  if (connecting.length)
    return ['neutral', t('{label} is still connecting', { label: labels(connecting) }), count];
  if (connected.length) return ['good', t('Connected to {label}', { label: labels(connected) }), count];
  if (accounts.some(({ state }) => state === 'unknown'))
    return ['neutral', t('The status of the channels cannot be read'), t('See it in the dashboard.')];
  if (missing.length || accounts.some(({ state }) => state === 'stopped'))
    return [
      'warning',
      t('Nobody can reach your assistant by chat'),
      t('No account is connected. The reasons are below.'),
    ];
  return accounts.length
    ? ['neutral', t('No account is connected'), t('Link or start one below.')]
    : undefined;
}

export function Summary({ state, children }: { state: ChannelsState } & Children): VNode {
  const verdict = ofPlugins(state) ?? ofAccounts(state);
  if (!verdict)
    return (
      <Empty
        icon="channels"
        title={t('No chat accounts yet')}
        text={t(
          'Message your assistant from a chat app. Link WhatsApp or WeChat with a QR code, or add a Telegram, Discord or OpenIM account with its token.',
        )}
      >
        {children}
      </Empty>
    );
  const [tone, title, text, fix] = verdict;
  return (
    <>
      <Banner tone={tone} title={title} text={text}>
        {fix}
      </Banner>
      <div class="actions">{children}</div>
    </>
  );
}
