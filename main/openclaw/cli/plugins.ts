// OpenClaw's plugin installer. It is told that the plugin's capabilities are accepted, so the person must have seen them.
import { succeeded } from '../../base/run.ts';
import type { OpenClaw, WriteOptions } from '../command.ts';
import { NEEDS_STATE_ALONE } from '../refusals.ts';
import { subcommand, type Args } from './subcommand.ts';

const ACCEPTED = '--accept-capabilities';
const INSTALL_MS = 15 * 60_000;

const install = subcommand('plugins install', '--force', ACCEPTED, '--no-enable');
const update = subcommand('plugins update', ACCEPTED);

const installArgs = (spec: string, ...flags: '--no-enable'[]): Args =>
  install([`npm:${spec}`], '--force', ACCEPTED, ...flags);

/** Installs an npm package, and switches its plugin on. A running gateway loads it. */
export async function installPlugin(openclaw: OpenClaw, spec: string, options: WriteOptions): Promise<void> {
  succeeded(await openclaw.run(installArgs(spec), { timeoutMs: INSTALL_MS, ...options }));
}

/**
 * Puts `spec`, such as `name@1.2.3`, in place of the installed release of that package, be that older or newer.
 * It may end well without having done so, so the caller reads what is installed afterwards.
 */
export async function updatePlugin(openclaw: OpenClaw, spec: string, options: WriteOptions): Promise<void> {
  const limited = { timeoutMs: INSTALL_MS, ...options };
  const updated = await openclaw.run(update([spec], ACCEPTED), limited);
  const isRefused = updated.code !== 0 && NEEDS_STATE_ALONE.test(updated.stderr + updated.stdout);
  // Such a release still installs through its gateway. Without the last flag, that would take the plugin
  // out of `plugins.deny` and put it in `plugins.allow`.
  succeeded(isRefused ? await openclaw.run(installArgs(spec, '--no-enable'), limited) : updated);
}
