// Whether a newer release is out. The gateway does the looking, and only while its config lets it.
import { disposeAll, observable, watchField, type Watched } from '../../../common/observable.ts';
import { onReleaseNews, readReleaseNews, type ReleaseNews } from '../../openclaw/api/gateway.ts';
import { compareReleases, isRelease } from '../../openclaw/release.ts';
import type { UpgradeDeps } from './parts.ts';

export function followNews({ gateway, openclaw }: UpgradeDeps): {
  available: Watched<string | null>;
  stop(): void;
} {
  const { link } = gateway;
  const available = observable<string | null>(null);

  function show(latest: string | undefined): void {
    const install = 'target' in gateway ? null : openclaw.state.get();
    const version = [link.state.get().version, install && 'entry' in install ? install.version : ''].find(
      isRelease,
    );
    const isNewer = isRelease(latest) && (!version || compareReleases(latest, version) > 0);
    available.set(isNewer ? latest : null);
  }

  const heard = ({ updateAvailable }: ReleaseNews): void => show(updateAvailable?.latestVersion);

  /** The event comes once, perhaps before we were there. */
  function connected(): void {
    show(available.get() ?? undefined);
    readReleaseNews(link).then(heard, () => {});
  }

  const stop = disposeAll(onReleaseNews(link, heard), watchField(link.state, 'session', connected));
  return { available, stop };
}
