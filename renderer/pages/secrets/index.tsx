import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { t } from '../../../common/i18n.ts';
import { isFault } from '../../../common/problems.ts';
import {
  locationLabel,
  moveOutcome,
  moveWarnings,
  reloadOutcome,
  restoreWarning,
  rotationNotes,
  type MoveReport,
  type ReloadReport,
  type SecretRow,
} from '../../../common/wording/secrets.ts';
import { call } from '../../bridge.ts';
import { Action, Dialog, Field, type Fields } from '../../parts/controls.tsx';
import { useLoaded } from '../../parts/hooks.ts';
import {
  Badge,
  Banner,
  Empty,
  Failure,
  Lines,
  ListSection,
  Progress,
  Row,
  type PageProps,
} from '../../parts/layout.tsx';
import { GlovesSection } from './gloves.tsx';
import { MoveProgress } from './move-progress.tsx';
import { Summary } from './summary.tsx';

/** A change to put to the person. */
interface Proposal {
  title: string;
  verb: string;
  body: ComponentChildren;
  run(fields: Fields): Promise<MoveReport | void>;
}

const notes = (lines: string[]): VNode[] => lines.map((line) => <p key={line}>{line}</p>);
const pathsOf = (rows: SecretRow[]): string[] => rows.map(({ path }) => path);

const moving = (rows: SecretRow[]): Proposal => ({
  title: t('Move to the keychain'),
  verb: t('Move'),
  body: [<Lines key="paths" lines={pathsOf(rows)} />, notes(moveWarnings())],
  run: () => call('migrateSecrets', { paths: pathsOf(rows) }),
});

const restoring = (rows: SecretRow[]): Proposal => ({
  title: t('Put back in plain text'),
  verb: t('Put back'),
  body: [<Lines key="paths" lines={pathsOf(rows)} />, notes([restoreWarning()])],
  run: async () => void (await call('restoreSecrets', { paths: pathsOf(rows) })),
});

const setting = (path?: string): Proposal => ({
  title: path ?? t('Add a secret'),
  verb: t('Save'),
  body: [
    !path && (
      <Field
        key="path"
        name="path"
        label={t('Config key')}
        hint={t('For example, models.providers.openai.apiKey')}
        required
      />
    ),
    <Field
      key="value"
      name="value"
      label={t('New value')}
      hint={t('The value goes to the keychain. The config gets only a reference to it.')}
      secret
      required
    />,
  ],
  run: (fields) => call('setSecret', { path: path ?? fields.path!, value: fields.value! }),
});

function locationBadge(row: SecretRow): VNode {
  const label = locationLabel(row);
  if (row.resolves === false) return <Badge tone="critical">{`${label} · ${t('Cannot be read')}`}</Badge>;
  if (row.location === 'keychain') return <Badge tone="good">{label}</Badge>;
  return <Badge tone={row.location === 'plaintext' ? 'warning' : 'neutral'}>{label}</Badge>;
}

const isGoodNews = (report: MoveReport | ReloadReport): boolean =>
  'unresolved' in report
    ? !report.unresolved.length
    : !report.copies.length && report.gateway !== 'unapplied' && report.finding?.isSure !== false;

/** Calls `withdraw` when something has gone wrong that had not before. */
function useNewFault(problems: PageProps['state']['problems'], withdraw: () => void): void {
  const ids = problems.filter((problem) => isFault(problem) && !problem.passing).map(({ id }) => id);
  const known = useRef(ids);
  useEffect(() => {
    if (ids.some((id) => !known.current.includes(id))) withdraw();
    known.current = ids;
  }, [ids.join()]);
}

export function SecretsPage({ state }: PageProps): VNode {
  const { secrets, keychain, drift } = state;
  const [proposal, propose] = useState<Proposal>();
  const [report, setReport] = useState<MoveReport | ReloadReport | void>();
  useNewFault(state.problems, () => setReport((last) => (last && isGoodNews(last) ? undefined : last)));
  const { value: rows, error } = useLoaded(
    () => call('listSecrets', {}),
    [secrets.changes, keychain.status, secrets.step ? '' : drift.revision],
  );
  const movable = rows?.filter((row) => row.movable) ?? [];
  const inKeychain = rows?.filter(({ location }) => location === 'keychain') ?? [];
  const button = (label: string, next: Proposal, primary = false): VNode => (
    <button
      class={primary ? 'primary' : ''}
      disabled={secrets.step !== null}
      aria-haspopup="dialog"
      onClick={() => (setReport(), propose(next))}
    >
      {label}
    </button>
  );
  const rotating: Proposal = {
    title: t('Rotate the gateway token'),
    verb: t('Rotate'),
    body: notes(rotationNotes(state)),
    run: () => call('rotateToken', {}),
  };
  const working = <MoveProgress step={secrets.step} />;
  return (
    <>
      {keychain.problem && (
        <Banner tone="warning" text={keychain.problem}>
          <Action label={t('Retry')} primary run={() => call('retryKeychain', {})} />
        </Banner>
      )}
      {!proposal && working}
      {report && (
        <Banner
          tone={isGoodNews(report) ? 'good' : 'warning'}
          text={'unresolved' in report ? reloadOutcome(report) : moveOutcome(report).join('\n')}
        />
      )}
      {rows && (
        <Summary rows={rows} move={button(t('Move to the keychain…'), moving(movable), !keychain.problem)} />
      )}
      <ListSection
        title="OpenClaw"
        actions={[
          inKeychain.length > 0 && button(t('Put all back…'), restoring(inKeychain)),
          rows?.some(({ location }) => location !== 'plaintext') && (
            <Action
              key="reload"
              label={t('Reload')}
              run={() => (setReport(), call('reloadSecrets', {}).then(setReport))}
            />
          ),
          rows?.length !== 0 && button(t('Add…'), setting()),
        ]}
      >
        {rows?.map((row) => (
          <Row key={row.path} title={<code>{row.path}</code>} note={row.reason} badge={locationBadge(row)}>
            {row.movable && button(t('Move…'), moving([row]))}
            {row.path === 'gateway.auth.token' && button(t('Rotate…'), rotating)}
            {row.replaceable && button(t('Replace…'), setting(row.path))}
          </Row>
        ))}
        {!rows && (error ? <Failure text={error} /> : <Progress text={t('Checking…')} />)}
        {rows?.length === 0 && (
          <Empty
            icon="secrets"
            title={t('OpenClaw has no credentials yet.')}
            text={t('A key or token that you add here goes to the keychain, not into a file.')}
          >
            {button(t('Add…'), setting(), true)}
          </Empty>
        )}
      </ListSection>
      <GlovesSection state={state} />
      {proposal && (
        <Dialog
          title={proposal.title}
          close={() => propose(undefined)}
          submit={{ label: proposal.verb, run: (fields) => proposal.run(fields).then(setReport) }}
        >
          {proposal.body}
          {working}
        </Dialog>
      )}
    </>
  );
}
