// `openclaw gateway` for the system's service, finding gateways on the network, and `openclaw dashboard`.
import { z } from 'zod';
import { clip, visible } from '../../../common/text.ts';
import { succeeded } from '../../base/run.ts';
import { flag, listOf, number, optionalObject, text } from '../api/shapes.ts';
import type { OpenClaw, WriteOptions } from '../command.ts';
import { subcommand } from './subcommand.ts';

const askStatus = subcommand('gateway status', '--no-probe', '--json');
const discover = subcommand('gateway discover', '--json');
const dashboard = subcommand('dashboard', '--json');
const ORDERS = {
  install: subcommand('gateway install', '--force'),
  uninstall: subcommand('gateway uninstall'),
  start: subcommand('gateway start'),
  stop: subcommand('gateway stop', '--force'),
  /** For launchd: it stays stopped until it is started. */
  disable: subcommand('gateway stop', '--force', '--disable'),
  restart: subcommand('gateway restart', '--force'),
};

const status = z.object({
  service: z.object({
    loaded: flag,
    runtime: z.object({ status: text, pid: number, lastExitStatus: number }).nullish(),
  }),
  config: optionalObject({ daemon: z.object({ path: text }).nullish() }),
  cli: optionalObject({ entrypoint: text }),
});
const discovered = z.object({
  beacons: listOf(
    z.object({
      instanceName: text,
      displayName: text,
      wsUrl: z.string().min(1),
      gatewayTlsFingerprintSha256: text,
    }),
  ),
});
const handOff = z.object({ browserUrl: z.url({ protocol: /^https?$/ }) });

/** Its start and restart wait for the whole boot. */
const SERVICE_MS = 360_000;
const MOST_BEACONS = 20;

export const readServiceStatus = async (openclaw: OpenClaw): Promise<z.output<typeof status>> =>
  status.parse(await openclaw.json(askStatus('--no-probe')));

/** `force` replaces a service that is there, and stops one from a shell that cannot be asked. */
export async function orderService(
  openclaw: OpenClaw,
  verb: keyof typeof ORDERS,
  force = false,
  options?: WriteOptions,
): Promise<void> {
  const ask = (...flags: string[]): ReturnType<OpenClaw['run']> =>
    openclaw.run(ORDERS[verb](flags, verb === 'disable' ? ['--disable'] : []), {
      ...options,
      timeoutMs: SERVICE_MS,
    });
  const first = await (force ? ask('--force') : ask());
  // A release that does not have the flag does not need it.
  succeeded(force && /unknown option/.test(first.stderr) ? await ask() : first);
}

export interface Beacon {
  name: string;
  url: string;
  /** As the network announced it, which proves nothing. */
  fingerprint: string;
}

export async function discoverGateways(openclaw: OpenClaw): Promise<Beacon[]> {
  const plain = (words: string | null | undefined): string => clip(visible(words ?? ''), 200);
  const { beacons } = discovered.parse(await openclaw.json(discover()));
  return beacons.slice(0, MOST_BEACONS).map((beacon) => ({
    name: plain(beacon.displayName ?? beacon.instanceName),
    url: plain(beacon.wsUrl),
    fingerprint: plain(beacon.gatewayTlsFingerprintSha256),
  }));
}

/** An address that signs in once. */
export const dashboardLink = async (openclaw: OpenClaw): Promise<string> =>
  handOff.parse(await openclaw.json(dashboard())).browserUrl;
