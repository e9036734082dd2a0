// `openclaw channels login`.
import type { Finished } from '../../base/run.ts';
import type { CommandOptions, OpenClaw } from '../command.ts';

export const loginByCommand = (
  openclaw: OpenClaw,
  { channel, accountId }: { channel: string; accountId?: string },
  options: CommandOptions,
): Promise<Finished> =>
  openclaw.run(
    ['channels', 'login', '--channel', channel, ...(accountId ? [`--account=${accountId}`] : [])],
    options,
  );
