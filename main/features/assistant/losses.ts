// Keeps what OpenClaw has reported skipping or cutting, for as long as it may still be so.
import { statSync } from 'node:fs';
import { attempt } from '../../../common/errors.ts';
import { sha256 } from '../../base/files.ts';
import { canonicalJson, valueAt } from '../../base/json.ts';
import type { LogLine } from '../../openclaw/api/log.ts';
import type { Agents } from './agents.ts';
import type { AssistantDeps } from './index.ts';
import type { RunRecord } from './record/store.ts';
import { lossIn, type Loss } from './verdicts/losses.ts';

export interface Losses {
  heard(lines: LogLine[]): void;
  /** Drops those that are over. OpenClaw reports again what still holds. */
  review(): void;
}

const MOST = 30;
const UNREPORTED_MS = 24 * 3600_000;

export function trackLosses(
  { config, redactor, gateway }: AssistantDeps,
  record: RunRecord,
  agents: Agents,
): Losses {
  const shortDigest = (value: unknown): string => sha256(canonicalJson(value ?? null)).slice(0, 8);
  const digestOf = (server: string): string =>
    shortDigest(valueAt(config.value(), ['mcp', 'servers', server]));

  function isOver({ at, file, server, name }: Loss): boolean {
    if (at < (gateway.link.state.get().startedAt ?? 0)) return true;
    // A file is reported once, however long it stays so.
    if (file && !gateway.state.get().remote) return (attempt(() => statSync(file).mtimeMs) ?? Infinity) > at;
    const hasWorked = record
      .get()
      .runs.some(
        (run) =>
          server &&
          run.at > at &&
          run.toolUses?.some((use) => use.name.startsWith(`${name}__`) && use.failures < use.calls),
      );
    return (
      hasWorked || (server !== undefined && server !== digestOf(name!)) || Date.now() - at > UNREPORTED_MS
    );
  }

  return {
    heard(lines) {
      const losses = new Map(record.get().losses.map((loss) => [loss.id, loss]));
      for (const found of lines.flatMap((line) => lossIn(line, agents.get(), digestOf) ?? [])) {
        const id = found.server ? found.id : shortDigest(found.id);
        const before = losses.get(id);
        if (before && before.at >= found.at) continue;
        losses.set(id, {
          ...found,
          id,
          count: (before?.count ?? 0) + 1,
          words: redactor.safeLine(found.words, 400),
        });
      }
      record.patch({
        losses: [...losses.values()]
          .filter((loss) => !isOver(loss))
          .toSorted((a, b) => a.at - b.at)
          .slice(-MOST),
      });
    },
    review: () => record.patch({ losses: record.get().losses.filter((loss) => !isOver(loss)) }),
  };
}
