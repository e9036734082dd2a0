import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../../common/i18n.ts';
import { call } from '../bridge.ts';
import { Toggle } from './controls.tsx';
import { useLoaded } from './hooks.ts';

export function AutostartToggle(): VNode {
  const [changes, setChanges] = useState(0);
  const { value: status } = useLoaded(() => call('autostart', {}), [changes]);
  const hint = status === 'disabled' ? t('This is turned off in your desktop’s own settings.') : undefined;
  return (
    <Toggle
      label={t('Start at login')}
      hint={hint}
      on={status === 'on'}
      set={(on) => call('autostart', { on }).then(() => setChanges(changes + 1))}
    />
  );
}
