// Runs `openclaw security audit` on a config, and tells which findings a change has brought.
import { join } from 'node:path';
import { writeAtomic } from '../../../base/files.ts';
import type { Json } from '../../../base/json.ts';
import { securityAudit, type Finding } from '../../../openclaw/cli/security.ts';
import type { OpenClaw } from '../../../openclaw/command.ts';
import type { Row } from '../changes.ts';
import { isOfDotEnv } from '../dot-env.ts';
import { likeliest, rankOf } from '../risk/rate.ts';
import { inScratchFolder } from '../scratch-folder.ts';

const TIMEOUT_MS = 180_000;

/**
 * Without deep probes or fixes, and in a home of its own: in the real one it would take the lock that a
 * starting gateway waits for. So its findings about files are left out.
 */
export const audit = (openclaw: OpenClaw, config: Json, signal: AbortSignal): Promise<Finding[]> =>
  inScratchFolder(async (folder) => {
    writeAtomic(join(folder, '.openclaw', 'openclaw.json'), JSON.stringify(config));
    const findings = await securityAudit(openclaw, {
      scratchHome: folder,
      signal,
      inBackground: true,
      timeoutMs: TIMEOUT_MS,
    });
    return findings.filter(({ checkId, severity }) => severity !== 'info' && !checkId.startsWith('fs.'));
  });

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
