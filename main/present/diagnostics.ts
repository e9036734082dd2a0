// The text of a diagnostics report.
import { release } from 'node:os';
import { MASK } from '../../common/redact.ts';
import { homeOf } from '../../native/environment.ts';
import type { ChannelsState } from '../features/channels/channels.ts';
import type { DriftFeatureState } from '../features/drift/index.ts';
import type { Deps } from '../features/feature.ts';
import type { GatewayFeatureState } from '../features/gateway/index.ts';
import type { GlovesState } from '../features/gloves/gloves.ts';
import type { SecretsFeatureState } from '../features/secrets/index.ts';
import type { SetupState } from '../features/setup/index.ts';
import type { Shown } from './shown.ts';

type Reported = Shown &
  GatewayFeatureState &
  DriftFeatureState &
  SecretsFeatureState &
  SetupState & { channels: ChannelsState; gloves: GlovesState };

const LOG_LINES = 200;

/**
 * A bundle to read and then share. It is built from a list of what may go in, so that nothing added to
 * the snapshot later gets out by accident: no config values, requests, QR codes or sidecar details.
 */
export function diagnostics(
  snapshot: Reported,
  { host, services: all, redactor }: Deps<'host' | 'services' | 'redactor'>,
): string {
  const { about, settings, services, gateway, drift, inbox, channels, gloves } = snapshot;
  const facts = {
    about,
    system: {
      platform: process.platform,
      arch: process.arch,
      release: release(),
      node: process.version,
      electron: process.versions.electron,
    },
    openclaw: snapshot.openclaw,
    // An id's second part may name an account or a conversation.
    problems: snapshot.problems.map(({ severity, id }) => `${severity} ${id.split(':')[0]}`),
    services,
    gateway: { ...gateway, remote: gateway.remote && MASK },
    keychain: snapshot.keychain,
    notifier: snapshot.notifier,
    alerts: snapshot.alerts.filter(({ lasting }) => lasting).map(({ body }) => body),
    settings: {
      ...settings,
      remote: settings.remote && MASK,
      sidecars: settings.sidecars.map(({ id }) => id),
    },
    inbox: { kinds: inbox.items.map(({ kind }) => kind), problems: inbox.problems },
    drift: {
      state: drift.state,
      problem: drift.problem,
      changes: drift.changes.map(({ path, severity }) => `${severity} ${path}`),
      ...snapshot.configVerdict,
    },
    channels: channels.channels.map(({ id, accounts }) => ({
      id,
      accounts: accounts.map(({ state, reason }) => ({ state, reason })),
    })),
    gloves: { binary: gloves.binary, open: gloves.open, secrets: gloves.secrets.length },
  };
  const hide = (text: string): string => redactor.redact(text).replaceAll(homeOf(host.env), '~');
  return [
    'Clawtray diagnostics. Known secrets are masked, but the logs may name people and quote messages: read this before you share it.',
    JSON.stringify(facts, (_key, value) => (typeof value === 'string' ? hide(value) : value), 2),
    ...services.map(({ id }) => `--- ${id} log ---\n${hide(all.get(id).log.read(LOG_LINES).join('\n'))}\n`),
  ].join('\n\n');
}
