// Reads the cause of a failed start out of what the gateway logged. It only chooses words and a button:
// whether to try again is decided by the exit code.
import { t } from '../../../common/i18n.ts';
import { clip } from '../../../common/text.ts';
import type { Trouble } from '../../../common/wording/services.ts';
import { DATABASE_FAULT } from '../../openclaw/connection/hindrance.ts';
import { NEEDS_STATE_ALONE, bridgeIn } from '../../openclaw/refusals.ts';
import type { Cause } from '../../supervisor/service.ts';

const MISSING = /Cannot find (?:module|package) ['"]([^'"]+)['"]|missing (dist\/entry\S*)/;

/** The file or package that could not be loaded. */
export function missingModuleIn(lines: string[]): string | undefined {
  const [, name, entry] = MISSING.exec(lines.findLast((line) => MISSING.test(line)) ?? '') ?? [];
  return name ?? entry;
}

/** A line without its time, its tags, and the advice that OpenClaw appends to every failure. */
const bare = (line: string): string =>
  clip(
    line
      .replace(
        /^(\d{4}-\d\d-\d\dT\S+ )?((INFO|WARN|ERROR|FATAL) )?(\[[\w/-]+\] )*(openclaw: |Gateway failed to start: )?/,
        '',
      )
      .replace(/( \| gateway\.| Stop the (Gateway )?service | Stop OpenClaw processes| Refused by ).*/, '')
      .trim()
      .replace(/[^.!?。]$/, '$&.'),
    300,
  );

interface Sign {
  pattern: RegExp;
  trouble?: Trouble;
  say(words: string): string;
}

/** Within one line, the first that matches wins. */
const SIGNS: Sign[] = [
  {
    pattern: /ENOSPC|no space left on device|database or disk is full/i,
    trouble: 'disk',
    say: () => diskIsFull(),
  },
  {
    pattern: /newer schema version|schema\(s\) are newer/,
    trouble: 'database',
    say: (words) =>
      t(
        'The gateway’s database was written by a newer OpenClaw. Update OpenClaw, or restore a backup. {words}',
        {
          words,
        },
      ),
  },
  {
    pattern: DATABASE_FAULT,
    trouble: 'database',
    say: (words) => t('The gateway’s database cannot be read. Restore it from a backup. {words}', { words }),
  },
  {
    pattern: new RegExp(
      `gateway already running|another gateway instance|another OpenClaw process (owns|took)|database is in use|gateway lock|lock timeout|GatewayLockError|${NEEDS_STATE_ALONE.source}`,
      'i',
    ),
    trouble: 'rival',
    say: (words) =>
      t('Another gateway is using the same data folder or port. Stop that gateway. {words}', { words }),
  },
  {
    pattern:
      /\bNode(\.js)? [v>\d].*(is required|unavailable|not supported|unsupported)|requires Node|unsupported Node|NODE_MODULE_VERSION/i,
    trouble: 'node',
    say: (words) =>
      t(
        'OpenClaw does not support this version of Node. Install a supported one, or enter its path in Settings. {words}',
        { words },
      ),
  },
  {
    pattern: /JavaScript heap out of memory/,
    say: () => t('The gateway ran out of memory. Raise --max-old-space-size in NODE_OPTIONS.'),
  },
  {
    pattern: /Invalid config|Config invalid|Gateway start blocked|refusing to bind/i,
    trouble: 'config',
    say: (words) => configRefusal(words),
  },
  {
    pattern: /MaintenanceRequiredError|requires migration|migrations did not complete|retired files/,
    trouble: 'database',
    say: (words) =>
      t(
        'OpenClaw’s data must be migrated before the gateway can start. Run “openclaw doctor --fix”. {words}',
        { words },
      ),
  },
];

export const diskIsFull = (): string => t('The disk is full. Free some space, then retry.');

export const configRefusal = (cause: string): string =>
  t('The gateway cannot start until its config is fixed. {cause}', { cause });

/** A line of a gateway that is running. It may tell of a plugin's or a channel's error, which ended nothing. */
const ROUTINE =
  /^(\d{4}-\d\d-\d\dT\S+ )?((INFO|WARN|ERROR) )?(\[gateway\] )?\[(?!gateway\]|openclaw\])[\w/:-]+\] /;
const LAST_WORDS =
  /Gateway failed to start: |^(Uncaught )?\w*Error( \[\w+\])?: |\[openclaw\] (Uncaught|Unhandled|FATAL|Failed|Reason)/;

function causeOfLine(line: string): Cause | undefined {
  const name = missingModuleIn([line]);
  if (name) {
    const reason = t(
      'OpenClaw’s install is incomplete: the module {name} is missing. Finish the update, or install OpenClaw again.',
      { name: clip(name, 200) },
    );
    return { trouble: 'install', reason };
  }
  const bridge = bridgeIn(line);
  if (bridge) {
    const reason = t(
      'Your data is too old for this version of OpenClaw. Install {version}, run “openclaw doctor --fix”, then update again. {words}',
      { version: bridge.version, words: bare(line) },
    );
    return { trouble: 'database', reason };
  }
  const sign = SIGNS.find(({ pattern }) => pattern.test(line));
  if (sign) return { trouble: sign.trouble, reason: sign.say(bare(line)) };
  return LAST_WORDS.test(line)
    ? { reason: t('The gateway failed with this error: {words}', { words: bare(line) }) }
    : undefined;
}

/** The last error is the one that ended it. */
export function causeIn(logged: string[]): Cause | undefined {
  return logged
    .slice(logged.findLastIndex((line) => /\[gateway\] ready\b/.test(line)) + 1)
    .filter((line) => !ROUTINE.test(line))
    .map(causeOfLine)
    .findLast((cause) => cause !== undefined);
}
