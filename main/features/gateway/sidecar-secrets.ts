// A sidecar's secret variables: their keychain entries, and keeping their values out of its log.
import { t } from '../../../common/i18n.ts';
import type { Keychain } from '../../base/keychain.ts';
import type { Sidecar } from '../../base/settings-schema.ts';
import type { Supervised } from '../../supervisor/services.ts';

/** The keychain entry behind a sidecar's `{keychain: name}`. The prefix keeps Clawtray's keys out of reach. */
export const sidecarEntry = (name: string): string => `sidecar/${name}`;

export const entriesOf = ({ env }: Sidecar): string[] =>
  Object.values(env).flatMap((value) => (typeof value === 'string' ? [] : sidecarEntry(value.keychain)));

export interface LogGuard {
  /** A process is about to get these. */
  give(values: string[]): Promise<void>;
  /** The sidecar has ended for good, and its entries may now go. */
  end(): Promise<void>;
}

/**
 * Present values are read from the keychain, since the process may be from an earlier launch, and the log is held
 * back until they are. Earlier values are gone from there, so each is wiped from the file while it is still known.
 */
export function guardLog(keychain: Keychain, sidecar: Sidecar, { log, status }: Supervised): LogGuard {
  const entries = entriesOf(sidecar);
  let state: 'unread' | 'reading' | 'lost' | 'known' = entries.length ? 'unread' : 'known';
  let reading = Promise.resolve();

  async function read(): Promise<void> {
    state = 'reading';
    const values = await keychain.get('own', entries).catch(() => undefined);
    state = !values ? 'unread' : values.includes(null) ? 'lost' : 'known';
    if (state === 'known') log.hide(values as string[]);
  }

  function readIfUnread(): void {
    if (state !== 'unread') return;
    reading = read();
    log.holdBack(
      t(
        'This log is hidden until the keychain is available, because Clawtray needs the keychain to mask secrets in it.',
      ),
      reading,
    );
  }

  async function give(values: string[]): Promise<void> {
    await reading;
    // What may be in it can no longer be looked for.
    if (state !== 'known') log.clear();
    state = 'known';
    log.hide(values);
  }

  const unwatch = [
    keychain.state.watch((now) => now.status === 'ready' && readIfUnread()),
    status.watch(() => state === 'known' && log.hide([])),
  ];
  readIfUnread();

  return {
    give,
    async end() {
      for (const dispose of unwatch) dispose();
      await give([]);
    },
  };
}
