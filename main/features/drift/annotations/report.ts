// Adds what OpenClaw has to say to the changes: its audit's findings, its schema's labels and its journal's authors.
import { messageOf } from '../../../../common/errors.ts';
import { disposeAll, observable, watchField, type Watched } from '../../../../common/observable.ts';
import { coalesce, createTimer, sleep } from '../../../../common/tasks.ts';
import { sha256 } from '../../../base/files.ts';
import { sameJson, type Path, type Tree } from '../../../base/json.ts';
import type { ConfigChange } from '../../../openclaw/api/config.ts';
import type { Finding } from '../../../openclaw/cli/security.ts';
import { NO_ANNOTATION, changeOf, idOf, worstFirst, type Change, type Row } from '../changes.ts';
import { isOfDotEnv } from '../dot-env.ts';
import type { Drift, DriftState } from '../drift.ts';
import type { DriftDeps } from '../index.ts';
import { auditCopy, filledIn } from './audit-copy.ts';
import { audit, causesOf, newFindings } from './audit.ts';
import { authorOf, readJournal } from './authors.ts';
import { createLabels } from './labels.ts';

export interface DriftReport extends DriftState {
  /** Null while there is nothing to audit, or the audit is switched off. */
  audit: { state: 'pending' | 'done' | 'failed'; problem: string | null; raised: boolean } | null;
}

export interface Annotations {
  state: Watched<DriftReport>;
  /** Resolves when the quick ones are in, or overdue. */
  ask(): Promise<void>;
  /** Rows that are not pending changes, with their labels. */
  label(rows: Row[]): Promise<Change[]>;
  stop(): void;
}

/** An agent or a wizard writes several times in a row, and an audit takes 10 s or more. */
const SETTLE_MS = 3000;
const PATIENCE_MS = 1500;
/** A write is stamped before we see it, by this much at most. */
const JOURNAL_LEAD_MS = 5000;
/** The audit also looks at what is installed, which moves on by itself. */
const AUDIT_LASTS_MS = 600_000;

const pathsOf = (rows: Row[]): Path[] => rows.map(({ difference }) => difference.path);

export function watchAnnotations(deps: DriftDeps, drift: Drift): Annotations {
  const { openclaw, gateway, redactor } = deps;
  const { link } = gateway;
  const [isLocal, mayAudit] = [!('target' in gateway), deps.env.CLAWTRAY_AUDIT !== 'off'];
  const labels = createLabels(link, openclaw);
  const audits = new Map<string, { at: number; findings: Finding[] }>();
  let journal: ConfigChange[] = [];
  /** For each change, the earliest that it can have been written. */
  let sightings = new Map<string, number>();
  let verdict: { findings: Finding[] } | { problem: string } | undefined;
  let subject: [accepted: Tree, current: Tree] | undefined;
  let running = new AbortController();
  let hasLooked = false;

  function report(): DriftReport {
    const [base, rows] = [drift.state.get(), drift.pending().rows];
    const found = new Map<Row, Finding>();
    for (const finding of worstFirst(verdict && 'findings' in verdict ? verdict.findings : [], (one) => one))
      for (const row of causesOf(finding, rows)) if (!found.has(row)) found.set(row, finding);
    const changes = rows.map((row) => {
      const { path } = row.difference;
      const by = authorOf(journal, path, sightings.get(idOf(row.difference)) ?? Infinity);
      return changeOf(row, { ...NO_ANNOTATION, ...labels.of(path), by, finding: found.get(row) ?? null });
    });
    const problem = verdict && 'problem' in verdict ? verdict.problem : null;
    const raised = changes.some(
      ({ severity }, at) => severity === 'critical' && rows[at]!.rating.severity !== severity,
    );
    const ofFiles = base.changes.filter(({ id }) => id.startsWith('@file'));
    const outcome = problem ? 'failed' : 'done';
    return {
      ...base,
      changes: worstFirst([...ofFiles, ...changes], (change) => change),
      audit: subject && mayAudit ? { state: verdict ? outcome : 'pending', problem, raised } : null,
    };
  }

  const askGateway = coalesce(async () => {
    const { rows } = drift.pending();
    if (!rows.length) return;
    [journal] = await Promise.all([isLocal ? readJournal(link) : [], labels.askGateway(pathsOf(rows))]);
    state.set(report());
  });

  async function findingsOf(config: Tree, signal: AbortSignal): Promise<Finding[]> {
    const copy = auditCopy(deps, config);
    const key = sha256(JSON.stringify(copy));
    for (const [other, { at }] of audits) if (Date.now() - at > AUDIT_LASTS_MS) audits.delete(other);
    if (!audits.has(key)) audits.set(key, { findings: await audit(openclaw, copy, signal), at: Date.now() });
    return audits.get(key)!.findings;
  }

  const settled = createTimer(async () => {
    const [[accepted, current], { signal }] = [subject!, running];
    const safe = (text: string, length: number): string =>
      redactor.safeLine(text.replace(/\s*\n\s*/g, ' '), length);
    let result: typeof verdict;
    void askGateway();
    try {
      const after = await findingsOf(current, signal);
      const findings = newFindings(await findingsOf(filledIn(accepted, current) as Tree, signal), after);
      result = {
        findings: findings.map((one) => ({
          ...one,
          title: safe(one.title, 160),
          detail: safe(one.detail, 600),
        })),
      };
    } catch (error) {
      result = { problem: safe(messageOf(error), 300) };
    }
    if (signal.aborted) return;
    verdict = result;
    state.set(report());
    await askGateway();
    await labels.askCommand(pathsOf(drift.pending().rows), signal).then(
      () => state.set(report()),
      () => {},
    );
  });

  function follow(): void {
    const { rows, accepted, acceptedAt, current } = drift.pending();
    const since = hasLooked ? Date.now() - JOURNAL_LEAD_MS : acceptedAt;
    hasLooked = true;
    sightings = new Map(
      rows.map(({ difference }) => idOf(difference)).map((id) => [id, sightings.get(id) ?? since]),
    );
    const next: typeof subject = rows.some(({ difference }) => !isOfDotEnv(difference))
      ? [accepted, current]
      : undefined;
    if (next ? sameJson(next, subject) : !subject) return;
    running.abort();
    [subject, verdict, running] = [next, undefined, new AbortController()];
    if (next && mayAudit) settled.set(SETTLE_MS);
    else settled.clear();
    void askGateway();
  }

  follow();
  const state = observable(report());
  const stop = disposeAll(
    drift.state.watch(() => (follow(), state.set(report()))),
    watchField(link.state, 'phase', askGateway),
    settled.dispose,
    () => running.abort(),
  );
  const briefly = (work: Promise<unknown>): Promise<unknown> => Promise.race([work, sleep(PATIENCE_MS)]);
  return {
    state,
    ask: async () => void (await briefly(askGateway())),
    async label(rows) {
      await briefly(labels.askGateway(pathsOf(rows)));
      return rows.map((row) => changeOf(row, { ...NO_ANNOTATION, ...labels.of(row.difference.path) }));
    },
    stop,
  };
}
