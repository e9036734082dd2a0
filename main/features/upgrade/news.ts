// Whether a newer release is out. The gateway does the looking, and only while its config lets it.
import { z } from 'zod';
import { observable, watchPart, type Dispose, type Watched } from '../../../common/observable.ts';
import { compareReleases, isRelease } from '../../openclaw/release.ts';
import type { Given } from '../given.ts';

const report = z.object({ updateAvailable: z.object({ latestVersion: z.string() }).nullable() });

export function followNews({ gateway, openclaw }: Given): {
  available: Watched<string | null>;
  stop: Dispose;
} {
  const { link } = gateway;
  const available = observable<string | null>(null);

  function show(latest: string | undefined): void {
    const install = 'target' in gateway ? null : openclaw.state.get();
    const running = link.state.get().version;
    const version = isRelease(running)
      ? running
      : install && 'entry' in install
        ? install.version
        : undefined;
    const isNewer = isRelease(latest) && (!isRelease(version) || compareReleases(latest, version) > 0);
    available.set(isNewer ? latest : null);
  }

  function heard(payload: unknown): void {
    const said = report.safeParse(payload).data;
    if (said) show(said.updateAvailable?.latestVersion);
  }

  /** The event comes once, perhaps before we were there. */
  function connected(): void {
    show(available.get() ?? undefined);
    if (link.has('update.status')) link.request('update.status').then(heard, () => {});
  }

  const disposers = [
    link.onEvent((event, payload) => event === 'update.available' && heard(payload)),
    watchPart(link.state, ({ session }) => session, connected),
  ];
  return { available, stop: () => disposers.forEach((dispose) => dispose()) };
}
