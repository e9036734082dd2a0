import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { FieldError, attempt } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { typedVariables, variableLines } from '../../../common/typed.ts';
import type { Sidecar } from '../../../main/base/settings-schema.ts';
import { call } from '../../bridge.ts';
import { Action, Choices, Dialog, Field, Opens, type Fields } from '../../parts/controls.tsx';
import { ListSection, Row } from '../../parts/layout.tsx';

const linesOf = (text = ''): string[] => text.split(/\r?\n/).filter((line) => line.trim());

function typedSecrets(text = ''): Record<string, string> {
  const secrets = typedVariables('secrets', text);
  // A bare value in base64 ends like that, and would be taken for a name.
  if (Object.values(secrets).some((value) => /^=*$/.test(value)))
    throw new FieldError('secrets', t('Each line needs both a name and a value, as NAME=value.'));
  return secrets;
}

function SidecarDialog({ sidecar, close }: { sidecar?: Sidecar; close(): void }): VNode {
  const variables = Object.entries(sidecar?.env ?? {});
  const plain = variables.filter((pair): pair is [string, string] => typeof pair[1] === 'string');
  const stored = variables.filter(([, value]) => typeof value !== 'string');
  const [kept, keep] = useState(stored.map((_, index) => index));
  // The field is masked, so its names are read back.
  const [names, setNames] = useState<string[]>([]);

  function save(fields: Fields): Promise<void> {
    const { id = '', command = '', cwd, health } = fields;
    const [env, secrets] = [typedVariables('env', fields.env!), typedSecrets(fields.secrets)];
    const entries = Object.fromEntries(stored.filter((_, index) => kept.includes(index)));
    const twice = Object.keys(env).find((name) => Object.hasOwn({ ...entries, ...secrets }, name));
    if (twice)
      throw new FieldError(
        'env',
        t('{name} is also listed as a secret variable. Remove one of the two.', { name: twice }),
      );
    return call('saveSidecar', {
      was: sidecar?.id,
      secrets,
      sidecar: {
        id,
        command,
        cwd,
        health,
        env: { ...env, ...entries },
        stopSignal: fields.stopSignal as Sidecar['stopSignal'],
        args: linesOf(fields.args),
        beforeGateway: fields.order === 'before',
      },
    });
  }

  return (
    <Dialog title={t('Sidecar')} about={sidecar?.id} close={close} submit={{ label: t('Save'), run: save }}>
      <Field name="id" label={t('Name')} value={sidecar?.id} required />
      <Field
        name="command"
        label={t('Command')}
        value={sidecar?.command}
        hint={t('Enter only the program. It runs without a shell.')}
        required
      />
      <Field name="args" label={t('Arguments, one per line')} value={sidecar?.args.join('\n')} lines={2} />
      <Field name="cwd" label={t('Working folder')} value={sidecar?.cwd} />
      <Field name="env" label={t('Variables, as NAME=value')} value={variableLines(plain)} lines={2} />
      <Field
        name="secrets"
        label={t('Secret variables, as NAME=value')}
        hint={
          names.length
            ? t('These go to the keychain: {names}', { names: names.join(', ') })
            : t('One per line, to add or replace. The values go to the keychain.')
        }
        changed={(text) => setNames(Object.keys(attempt(() => typedSecrets(text)) ?? {}))}
        secret
        lines={2}
      />
      {stored.length > 0 && (
        <Choices
          label={t('Secret variables to keep')}
          options={stored.map(([label]) => ({ label }))}
          picked={kept}
          set={keep}
          several
        />
      )}
      <Field name="health" label={t('Health URL or port')} value={sidecar?.health} />
      <Field
        name="stopSignal"
        label={t('Stop signal, sent to its process group')}
        value={sidecar?.stopSignal}
        options={['SIGTERM', 'SIGINT', 'SIGHUP', 'SIGQUIT'].map((name) => [name, name])}
      />
      <Field
        name="order"
        label={t('When it starts')}
        value={sidecar?.beforeGateway ? 'before' : 'with'}
        options={[
          ['with', t('With the gateway')],
          ['before', t('Before the gateway')],
        ]}
      />
    </Dialog>
  );
}

export const SidecarsSection = ({ sidecars }: { sidecars: Sidecar[] }): VNode => (
  <ListSection
    title={t('Sidecars')}
    actions={<Opens label={t('Add…')} dialog={(close) => <SidecarDialog close={close} />} />}
  >
    {sidecars.map((sidecar) => (
      <Row key={sidecar.id} title={sidecar.id} note={[sidecar.command, ...sidecar.args].join(' ')}>
        <Opens label={t('Edit…')} dialog={(close) => <SidecarDialog sidecar={sidecar} close={close} />} />
        <Action
          label={t('Remove')}
          confirm={t('{name} will be stopped and removed from the list.', { name: sidecar.id })}
          run={() => call('updateSettings', { sidecars: sidecars.filter(({ id }) => id !== sidecar.id) })}
        />
      </Row>
    ))}
    {!sidecars.length && (
      <small>{t('Your own programs, which Clawtray keeps running alongside the gateway.')}</small>
    )}
  </ListSection>
);
