// What the window has to say on whatever page is open.
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { t } from '../../common/i18n.ts';
import { wasClickDropped } from './click-guard.ts';
import { strayFailures, useWatched } from './hooks.ts';
import { Banner } from './layout.tsx';

/** A popover, so that it moves nothing and lies over a dialog too. */
export function DroppedClick(): VNode | null {
  const isShown = useWatched(wasClickDropped);
  const note = useRef<HTMLParagraphElement>(null);
  useLayoutEffect(() => note.current?.showPopover(), [isShown]);
  return isShown ? (
    <p ref={note} class="toast" popover="manual" role="alert">
      {t(
        'That button moved or changed just as you clicked, so nothing was done. Check it, then click again.',
      )}
    </p>
  ) : null;
}

/** The failures of work whose dialog, row or page has gone. Each stays in view until it is dismissed. */
export function StrayFailures(): VNode | null {
  const failures = useWatched(strayFailures);
  if (!failures.length) return null;
  return (
    <div class="stack stray-failures" role="alert">
      {failures.map((failure) => (
        <Banner
          key={`${failure.what} ${failure.text}`}
          tone="critical"
          title={t('That did not work: {what}', { what: failure.what })}
          text={failure.text}
        >
          <button onClick={() => strayFailures.set(failures.filter((other) => other !== failure))}>
            {t('Dismiss')}
          </button>
        </Banner>
      ))}
    </div>
  );
}
