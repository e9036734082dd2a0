// Chooses a provider and a way to connect it, or with `renew` gives one provider a new key or login.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../../common/i18n.ts';
import type { ModelTarget } from '../../common/pages.ts';
import type { SignInMethod } from '../../main/features/models/offers.ts';
import { call } from '../bridge.ts';
import { Choices, Dialog, Field, type Fields } from '../parts/controls.tsx';
import { useLoaded } from '../parts/hooks.ts';
import { Failure, Progress } from '../parts/layout.tsx';
import { ModelsInUse } from './models-in-use.tsx';

interface Props {
  renew: string | undefined;
  target: ModelTarget | undefined;
  retarget(target: ModelTarget): void;
  isRemote: boolean;
  /** Changes when the gateway connects anew. */
  session: number;
  close(): void;
}

const submitLabel = ({ kind }: SignInMethod): string =>
  ({
    key: t('Save and check'),
    'sign-in': t('Sign in'),
    connected: t('Check and use'),
    found: t('Check and use'),
    guided: t('Continue'),
  })[kind];

export function keyNote(isRemote: boolean, direct: boolean): string {
  if (isRemote) return t('OpenClaw stores the key on the gateway’s computer.');
  return direct
    ? t('The key goes straight to the keychain. OpenClaw’s config gets only a reference to it.')
    : t('OpenClaw stores the key while it sets up this provider. Clawtray then moves it to the keychain.');
}

export function ChooseProvider({ renew, target, retarget, isRemote, session, close }: Props): VNode {
  const [changes, setChanges] = useState(0);
  const about = JSON.stringify([renew, target]);
  const { value: listed, error } = useLoaded(
    async () => ({ about, providers: await call('listProviders', { renew, target }) }),
    [about, session, changes],
  );
  // What was listed for another agent must not be sent for this one.
  const providers = listed?.about === about ? listed.providers : undefined;
  const [name, setName] = useState<string>();
  const [wayId, setWayId] = useState<string>();
  const provider = providers?.find((known) => known.name === name) ?? providers?.[0];
  const way = provider?.ways.find(({ id }) => id === wayId) ?? provider?.ways[0];
  const title =
    renew === undefined
      ? target?.role === 'fallback'
        ? t('Fallbacks')
        : t('Choose a model')
      : provider
        ? t('New key or login for {provider}', { provider: provider.name })
        : t('New key or login');
  const submit = way && {
    label: submitLabel(way),
    // The attempt's own dialog comes up over this one, which is there again if it fails.
    stay: true,
    run: ({ key }: Fields) => call('connectProvider', { way: way.id, key }),
  };
  return (
    <Dialog title={title} close={close} submit={submit}>
      {renew === undefined && (
        <ModelsInUse
          target={target}
          retarget={retarget}
          session={session}
          changes={changes}
          changed={() => setChanges(changes + 1)}
        />
      )}
      <Failure text={error} />
      {!providers && !error && <Progress text={t('Loading the options from the gateway…')} />}
      {providers && target?.role === 'fallback' && <div class="title">{t('Add a fallback')}</div>}
      {providers && renew === undefined && (
        <Field
          key={providers[0]?.name}
          name="provider"
          label={t('Provider')}
          value={provider?.name}
          options={providers.map((known) => [known.name, known.name])}
          changed={setName}
        />
      )}
      {provider && way && (
        <>
          {way.kind === 'connected' ? (
            <Field
              key={provider.ways.map(({ id }) => id).join()}
              name="model"
              label={t('Model')}
              value={way.id}
              options={provider.ways.map(({ id, label }) => [id, label])}
              hint={t('This model needs no new key. It is tested with one short prompt first.')}
              changed={setWayId}
            />
          ) : provider.ways.length > 1 ? (
            <Choices
              label={t('Connect with')}
              options={provider.ways}
              picked={[provider.ways.indexOf(way)]}
              set={([index]) => setWayId(provider.ways[index!]!.id)}
            />
          ) : (
            way.kind !== 'key' && <p>{[way.label, way.hint].filter(Boolean).join(' · ')}</p>
          )}
          {way.kind === 'key' && (
            <Field
              key={way.id}
              name="key"
              label={t('Key')}
              hint={keyNote(isRemote, way.direct)}
              secret
              required
              focused={renew !== undefined}
            />
          )}
          {way.replaces && (
            <p>
              {t('This provider already has a key. The new one replaces it for every agent that uses it.')}
            </p>
          )}
          {way.kind === 'sign-in' && (
            <small>
              {t('Your browser will open. OpenClaw stores the login and renews it automatically.')}
            </small>
          )}
          {way.kind === 'guided' && !way.direct && (
            <small>{t('OpenClaw asks for what it needs, and may install the provider’s plugin.')}</small>
          )}
        </>
      )}
    </Dialog>
  );
}
