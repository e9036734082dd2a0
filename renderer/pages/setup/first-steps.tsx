// The steps that make an assistant: OpenClaw running, and a model.
import type { ComponentChildren } from 'preact';
import { paragraph, t } from '../../../common/i18n.ts';
import { chooseModelRoute } from '../../../common/pages.ts';
import { isRead } from '../../../common/reading.ts';
import type { GuideStep } from '../../../main/features/setup/guide.ts';
import { call } from '../../bridge.ts';
import { Action } from '../../parts/controls.tsx';
import { Progress, type PageProps } from '../../parts/layout.tsx';
import { ProblemList } from '../status/problems.tsx';
import { lacksConfig, lacksModel } from './need.ts';

export interface Step {
  id: GuideStep;
  title: string;
  done: boolean;
  /** Shown once it is done. */
  summary?: ComponentChildren;
  /** These are shown while it is the current one. */
  body: ComponentChildren;
  actions?: ComponentChildren;
}

export const isConnected = ({ state }: PageProps): boolean => state.gateway.connection.phase === 'connected';

export const waitsForGateway = (): Pick<Step, 'body'> => ({
  body: <p>{t('The gateway must be running. Finish the first step.')}</p>,
});

export function openClawStep(props: PageProps): Step {
  const { state, go } = props;
  const { openclaw, installing, services, gateway } = state;
  const step = {
    id: 'openclaw',
    title: t('Start OpenClaw'),
    done: isConnected(props),
    summary: <small>{`OpenClaw ${gateway.connection.version}`}</small>,
  } as const;
  const isLocal = gateway.remote === null;
  const gap = isLocal && openclaw && 'missing' in openclaw ? openclaw : undefined;
  const isBare = isLocal && lacksConfig(state);
  if (installing !== null) return { ...step, body: <Progress text={installing} /> };
  if (gap?.named) {
    const actions = <button onClick={() => go({ page: 'settings' })}>{t('Settings')}</button>;
    return { ...step, body: <p>{gap.problem}</p>, actions };
  }
  if (isLocal && !openclaw) return { ...step, body: <Progress text={t('Checking…')} /> };
  if (gap || isBare) {
    const start = async (): Promise<void> => {
      if (gap) await call('installOpenClaw', {});
      if (isBare) await call('createConfig', {});
    };
    const sentences = [
      gap?.missing === 'node' && gap.problem,
      gap?.missing === 'openclaw' &&
        t('OpenClaw was not found. Clawtray will download its own copy, with Node, into its data folder.'),
      isBare &&
        t(
          'The new config allows connections from this computer only, and protects the gateway with a generated token.',
        ),
    ];
    return {
      ...step,
      body: <p>{paragraph(...sentences)}</p>,
      actions: (
        <Action label={gap ? t('Install and start') : t('Create a config and start')} primary run={start} />
      ),
    };
  }
  const isStuck = state.problems.some(({ severity, passing }) => severity === 'down' && !passing);
  return {
    ...step,
    body:
      isStuck && services[0]?.state !== 'starting' ? (
        <ProblemList state={state} go={go} only={({ severity }) => severity === 'down'} />
      ) : (
        <Progress text={t('The gateway is starting. That can take a minute.')} />
      ),
  };
}

export function modelStep(props: PageProps): Step {
  const { state, go } = props;
  const { components, readings, connecting, runs } = state;
  const isKnown = isConnected(props) && readings.every(isRead);
  const isRefused = runs.failures.some(({ cause }) => cause === 'key' || cause === 'no-model');
  const step = {
    id: 'model',
    title: t('Choose a model'),
    done: isKnown && !lacksModel(state) && !isRefused && !connecting,
    summary: components.model && <small>{components.model}</small>,
  } as const;
  if (!isConnected(props)) return { ...step, ...waitsForGateway() };
  return {
    ...step,
    body: <p>{t('Paste a provider’s key, or sign in. Clawtray tests it with one short prompt.')}</p>,
    actions: (
      <button
        class="primary"
        aria-haspopup="dialog"
        onClick={() => go({ ...chooseModelRoute, page: 'setup' })}
      >
        {t('Choose a model…')}
      </button>
    ),
  };
}
