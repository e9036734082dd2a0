// Runs `openclaw security audit` on a config, and tells which findings a change has brought.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { attempt } from '../../../../common/errors.ts';
import { listFolder, statOf, writeAtomic } from '../../../base/files.ts';
import type { Json } from '../../../base/json.ts';
import { securityAudit, type Finding } from '../../../openclaw/cli/security.ts';
import type { OpenClaw } from '../../../openclaw/command.ts';
import type { Row } from '../changes.ts';
import { isOfDotEnv } from '../dot-env.ts';
import { likeliest, rankOf } from '../risk/rate.ts';

const PREFIX = 'clawtray-audit-';
const TIMEOUT_MS = 180_000;

/** The copies of a Clawtray that was killed in the middle. */
function removeAbandoned(): void {
  for (const name of listFolder(tmpdir()).filter((found) => found.startsWith(PREFIX))) {
    const folder = join(tmpdir(), name);
    const isOld = Date.now() - (statOf(folder)?.mtimeMs ?? Infinity) > 2 * TIMEOUT_MS;
    // It may be another user's.
    if (isOld) attempt(() => rmSync(folder, { recursive: true }));
  }
}

/**
 * Without deep probes or fixes, and in a home of its own: in the real one it would take the lock that a
 * starting gateway waits for. So its findings about files are left out.
 */
export async function audit(openclaw: OpenClaw, config: Json, signal: AbortSignal): Promise<Finding[]> {
  removeAbandoned();
  const folder = mkdtempSync(join(tmpdir(), PREFIX));
  const remove = (): void => rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  process.once('exit', remove);
  try {
    writeAtomic(join(folder, '.openclaw', 'openclaw.json'), JSON.stringify(config));
    const findings = await securityAudit(openclaw, {
      scratchHome: folder,
      signal,
      inBackground: true,
      timeoutMs: TIMEOUT_MS,
    });
    return findings.filter(({ checkId, severity }) => severity !== 'info' && !checkId.startsWith('fs.'));
  } finally {
    process.off('exit', remove);
    remove();
  }
}

/** A finding that was there already, at least as severe, is not new, however its words have changed. */
export function newFindings(before: Finding[], after: Finding[]): Finding[] {
  const left = [...before];
  const takes = (finding: Finding, fits: (old: Finding) => boolean): boolean => {
    const at = left.findIndex(
      (old) => old.checkId === finding.checkId && rankOf(old) >= rankOf(finding) && fits(old),
    );
    return at !== -1 && left.splice(at, 1).length > 0;
  };
  return after
    .filter((finding) => !takes(finding, ({ detail }) => detail === finding.detail))
    .filter((finding) => !takes(finding, () => true));
}

/** The audit does not say which setting a finding is due to, but its words mostly name it. */
export function causesOf({ checkId, title, detail }: Finding, all: Row[]): Row[] {
  const rows = all.filter(({ difference }) => !isOfDotEnv(difference));
  const words = `${checkId} ${title} ${detail}`;
  const risky = rows.filter(({ rating }) => rating.severity !== 'info');
  const isNamed = ({ difference: { path } }: Row): boolean => words.includes(path.slice(-2).join('.'));
  const isNear = ({ difference: { path } }: Row): boolean =>
    path.slice(0, -1).some((key) => checkId.split(/[._]/).includes(key));
  return likeliest(
    risky.filter(isNamed),
    rows.filter(isNamed),
    risky.filter(isNear),
    risky,
    rows.filter(isNear),
    rows,
  );
}
