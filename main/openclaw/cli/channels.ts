// `openclaw channels login`.
import type { Finished } from '../../base/run.ts';
import type { CommandOptions, OpenClaw } from '../command.ts';
import { subcommand } from './subcommand.ts';

const login = subcommand('channels login', '--channel', '--account');

export const loginByCommand = (
  openclaw: OpenClaw,
  { channel, accountId }: { channel: string; accountId?: string },
  options: CommandOptions,
): Promise<Finished> =>
  openclaw.run(login('--channel', [channel], accountId ? [`--account=${accountId}`] : []), options);
