// `openclaw secrets`: where it finds credentials, and its check of a plan that puts references in their places.
import { z } from 'zod';
import { rowsOf } from '../api/shapes.ts';
import type { OpenClaw } from '../command.ts';
import { subcommand } from './subcommand.ts';

const audit = subcommand('secrets audit', '--json');
const apply = subcommand('secrets apply', '--from', '--allow-exec', '--dry-run', '--json');

const report = z.object({ findings: rowsOf(z.object({ jsonPath: z.string() })) });

/** The places that it has something to say about. */
export const auditedSecretPaths = async (openclaw: OpenClaw): Promise<string[]> =>
  report.parse(await openclaw.json(audit())).findings.rows.map(({ jsonPath }) => jsonPath);

/** It writes nothing: its own write would drop the config's comments. */
export const checkSecretsPlan = async (openclaw: OpenClaw, plan: string): Promise<void> =>
  void (await openclaw.json(apply('--from', [plan], '--allow-exec', '--dry-run')));
