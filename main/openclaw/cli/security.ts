// `openclaw security audit`.
import { z } from 'zod';
import { listOf, rowsOf } from '../api/shapes.ts';
import type { CommandOptions, OpenClaw } from '../command.ts';
import { subcommand } from './subcommand.ts';

const audit = subcommand('security audit', '--json');

const finding = z.object({
  checkId: z.string(),
  // A severity that we do not know is not called harmless.
  severity: z.string().transform((word) => (word === 'critical' || word === 'info' ? word : 'warning')),
  title: z.string(),
  detail: z.string().catch(''),
});
const report = z.object({ findings: rowsOf(finding, 'checkId'), suppressedFindings: listOf(finding) });
export type Finding = z.output<typeof finding>;

/** The suppressed findings too: a suppression that came with a change must not hide it. */
export async function securityAudit(openclaw: OpenClaw, options: CommandOptions): Promise<Finding[]> {
  const { findings, suppressedFindings } = report.parse(await openclaw.json(audit(), options));
  const unknown = findings.unknown.map(({ key, name }): Finding => ({
    checkId: key,
    severity: 'warning',
    title: name,
    detail: '',
  }));
  return [...findings.rows, ...unknown, ...suppressedFindings];
}
