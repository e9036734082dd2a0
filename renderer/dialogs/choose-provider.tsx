// Chooses a provider and a way to connect it, or with `renew` gives one provider a new key or login.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../../common/i18n.ts';
import type { SignInMethod } from '../../main/features/models/offers.ts';
import { call } from '../bridge.ts';
import { Choices, Dialog, Field, type Fields } from '../parts/controls.tsx';
import { useLoaded } from '../parts/hooks.ts';
import { Failure, Progress } from '../parts/layout.tsx';

interface Props {
  renew: string | undefined;
  isRemote: boolean;
  /** Changes when the gateway connects anew. */
  session: number;
  close(): void;
}

const submitLabel = ({ kind }: SignInMethod): string =>
  ({ key: t('Save and check'), 'sign-in': t('Sign in'), found: t('Check and use'), guided: t('Continue') })[
    kind
  ];

export function keyNote(isRemote: boolean, direct: boolean): string {
  if (isRemote) return t('OpenClaw stores it on the gateway’s computer.');
  return direct
    ? t('It goes straight to the keychain, and OpenClaw gets a reference to it.')
    : t('OpenClaw stores it while it sets this provider up, and then Clawtray moves it to the keychain.');
}

export function ChooseProvider({ renew, isRemote, session, close }: Props): VNode {
  const { value: providers, error } = useLoaded(() => call('listProviders', { renew }), [renew, session]);
  const [name, setName] = useState<string>();
  const [wayId, setWayId] = useState<string>();
  const provider = providers?.find((known) => known.name === name) ?? providers?.[0];
  const way = provider?.ways.find(({ id }) => id === wayId) ?? provider?.ways[0];
  const title =
    renew === undefined
      ? t('Choose a model')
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
      <Failure text={error} />
      {!providers && !error && <Progress text={t('Asking the gateway what it offers…')} />}
      {providers && renew === undefined && (
        <Field
          name="provider"
          label={t('Provider')}
          options={providers.map((known) => [known.name, known.name])}
          changed={setName}
        />
      )}
      {provider && way && (
        <>
          {provider.ways.length > 1 ? (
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
          {way.kind === 'sign-in' && (
            <small>{t('Your browser opens. OpenClaw keeps the login and renews it by itself.')}</small>
          )}
          {way.kind === 'guided' && (
            <small>{t('OpenClaw asks for what it needs, and may install the provider’s plugin.')}</small>
          )}
        </>
      )}
    </Dialog>
  );
}
