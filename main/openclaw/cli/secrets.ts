// `openclaw secrets`: where it finds credentials, and applying a plan that puts references in their places.
import { z } from 'zod';
import { rowsOf } from '../api/shapes.ts';
import type { CommandOptions, OpenClaw } from '../command.ts';

const audit = z.object({ findings: rowsOf(z.object({ jsonPath: z.string() })) });

/** The places that it has something to say about. */
export const auditedSecretPaths = async (openclaw: OpenClaw): Promise<string[]> =>
  audit.parse(await openclaw.json(['secrets', 'audit'])).findings.rows.map(({ jsonPath }) => jsonPath);

const applying = (plan: string): string[] => ['secrets', 'apply', '--from', plan, '--allow-exec'];

export const checkSecretsPlan = async (openclaw: OpenClaw, plan: string): Promise<void> =>
  void (await openclaw.json([...applying(plan), '--dry-run']));

export const applySecretsPlan = async (
  openclaw: OpenClaw,
  plan: string,
  options: CommandOptions,
): Promise<void> => void (await openclaw.json(applying(plan), options));
