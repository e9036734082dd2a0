// `openclaw channels login`.
import type { Finished } from '../../base/run.ts';
import type { OpenClaw, WriteOptions } from '../command.ts';
import { subcommand } from './subcommand.ts';

const login = subcommand('channels login', '--channel', '--account');

export const loginByCommand = (
  openclaw: OpenClaw,
  { channel, accountId }: { channel: string; accountId?: string },
  options: WriteOptions,
): Promise<Finished> =>
  openclaw.run(login('--channel', [channel], accountId ? [`--account=${accountId}`] : []), options);
