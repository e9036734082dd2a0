// Pausing notifications. Requests still arrive in the inbox meanwhile.
import { messageOf } from '../../../common/errors.ts';
import type { Dispose } from '../../../common/observable.ts';
import { createTimer } from '../../../common/tasks.ts';
import type { SettingsStore } from '../../base/settings.ts';

/** A pause goes by the wall clock, since timers stand still while the computer sleeps. */
const LOOK_EVERY_MS = 10_000;

/** Ends each pause on time. Returns the way to stop doing so. */
export function endPauses(settings: SettingsStore, warn: (message: string) => void): Dispose {
  const timer = createTimer(check);
  function check(): void {
    const { pausedUntil } = settings.get();
    if (pausedUntil === null) return timer.clear();
    const left = pausedUntil - Date.now();
    timer.set(left > 0 ? Math.min(left, LOOK_EVERY_MS) : LOOK_EVERY_MS);
    try {
      if (left <= 0) settings.update({ pausedUntil: null });
    } catch (error) {
      warn(messageOf(error));
    }
  }
  settings.watch(check);
  check();
  return timer.dispose;
}
