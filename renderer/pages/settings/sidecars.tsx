import type { VNode } from 'preact';
import { t } from '../../../common/i18n.ts';
import type { Sidecar } from '../../../main/base/settings-schema.ts';
import { call } from '../../bridge.ts';
import { Action, Dialog, Field, Opens, type Fields } from '../../parts/controls.tsx';
import { ListSection, Row } from '../../parts/layout.tsx';

const linesOf = (text = ''): string[] => text.split(/\r?\n/).filter((line) => line.trim());

function assignments(text: string | undefined): [string, string][] {
  return linesOf(text).map((line, index) => {
    const [, name, value] = /^\s*([A-Za-z_]\w*)=(.*)$/.exec(line) ?? [];
    if (!name) throw new Error(t('Line {line} of the variables is not NAME=value.', { line: index + 1 }));
    return [name, value!];
  });
}

function SidecarDialog({ all, sidecar, close }: { all: Sidecar[]; sidecar?: Sidecar; close(): void }): VNode {
  const variables = Object.entries(sidecar?.env ?? {});
  const written = (secret: boolean): string =>
    variables
      .filter(([, value]) => (typeof value !== 'string') === secret)
      .map(([name, value]) => `${name}=${secret ? '' : value}`)
      .join('\n');

  async function save(fields: Fields): Promise<void> {
    const { id = '', command = '', cwd = '', health = '' } = fields;
    const env: Sidecar['env'] = Object.fromEntries(assignments(fields.env));
    for (const [name, value] of assignments(fields.secrets)) {
      const entry = `${id}/${name}`;
      if (value) await call('setSidecarSecret', { name: entry, value });
      env[name] = (!value && sidecar?.env[name]) || { keychain: entry };
    }
    const stopSignal = fields.stopSignal as Sidecar['stopSignal'];
    const next = {
      id,
      command,
      cwd,
      health,
      env,
      stopSignal,
      args: linesOf(fields.args),
      beforeGateway: fields.order === 'before',
    };
    await call('updateSettings', {
      sidecars: sidecar ? all.map((other) => (other.id === sidecar.id ? next : other)) : [...all, next],
    });
  }

  return (
    <Dialog title={t('Sidecar')} about={sidecar?.id} close={close} submit={{ label: t('Save'), run: save }}>
      <Field name="id" label={t('Name')} value={sidecar?.id} required />
      <Field
        name="command"
        label={t('Command')}
        value={sidecar?.command}
        hint={t('The program alone. No shell is used.')}
        required
      />
      <Field name="args" label={t('Arguments, one a line')} value={sidecar?.args.join('\n')} lines={2} />
      <Field name="cwd" label={t('Working folder')} value={sidecar?.cwd} />
      <Field name="env" label={t('Variables, as NAME=value')} value={written(false)} lines={2} />
      <Field
        name="secrets"
        label={t('Secret variables, as NAME=value')}
        value={written(true)}
        hint={t('Their values go to the keychain. Leave a value empty to keep it.')}
        secret
        lines={2}
      />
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
    actions={<Opens label={t('Add…')} dialog={(close) => <SidecarDialog all={sidecars} close={close} />} />}
  >
    {sidecars.map((sidecar) => (
      <Row key={sidecar.id} title={sidecar.id} note={[sidecar.command, ...sidecar.args].join(' ')}>
        <Opens
          label={t('Edit…')}
          dialog={(close) => <SidecarDialog all={sidecars} sidecar={sidecar} close={close} />}
        />
        <Action
          label={t('Remove')}
          confirm={t('{name} will be stopped and forgotten.', { name: sidecar.id })}
          run={() => call('updateSettings', { sidecars: sidecars.filter(({ id }) => id !== sidecar.id) })}
        />
      </Row>
    ))}
    {!sidecars.length && (
      <small>{t('Programs of your own that Clawtray keeps running beside the gateway.')}</small>
    )}
  </ListSection>
);
