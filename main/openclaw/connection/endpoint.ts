// The local gateway's port and certificate, and what answers there.
import { X509Certificate } from 'node:crypto';
import { join } from 'node:path';
import { sameData } from '../../../common/observable.ts';
import type { Env } from '../../../native/environment.ts';
import { expandHome } from '../../base/env.ts';
import { readText, statOf } from '../../base/files.ts';
import { get, textAt } from '../../base/json.ts';
import { httpProbe, type Probe } from '../../base/probes.ts';
import { processes } from '../../base/processes.ts';
import type { LiveConfig } from '../config/live.ts';
import type { Profile } from '../config/profile.ts';
import { variablesOf } from '../config/variables.ts';
import { serviceText } from '../service-file.ts';
import { lockHolderFinder, readLocks, type GatewayLock } from './lock-holder.ts';

/** Where the local gateway listens. It is on loopback whatever else it binds. */
export interface Endpoint {
  port(): number;
  configuredPort(): number;
  /** The process that the last probe found by its lock, on another port than the configured one. */
  elsewhere(): GatewayLock | undefined;
  /** The gateway that has the state folder now. It takes that some seconds before it opens its port. */
  lockHolder(): Promise<GatewayLock | undefined>;
  /** Another user's process is a stranger, whatever it says. `afresh` has the system asked again whose it is. */
  probe(afresh?: boolean): Promise<Probe>;
  address(): { url: string; tlsFingerprint?: string };
}

/** OpenClaw gives a named profile a port of its own, from the FNV-1a hash of the name. */
export function defaultPort(profileName: string): number {
  if (profileName === 'default') return 18789;
  const hash = Buffer.from(profileName).reduce(
    (sum, byte) => Math.imul(sum ^ byte, 0x01000193) >>> 0,
    0x811c9dc5,
  );
  return 20_000 + (hash % 40_000);
}

const absent = (found: Probe): boolean => found === 'down' || found === 'stranger';

/** `moved` is told when a probe has changed the port. */
export function localEndpoint(env: Env, profile: Profile, config: LiveConfig, moved?: () => void): Endpoint {
  /** A gateway stays on its old port until its process is replaced, even through a restart in place. */
  let answering: number | undefined;
  /** An installed service keeps the port that it was installed with. */
  let lastAnswered = Number(/--port\D{1,40}(\d+)/.exec(serviceText(env, profile))?.[1]) || undefined;
  const holderAmong = lockHolderFinder();
  /** Kept while that process runs, since its lock may be lost or damaged. */
  let elsewhere: GatewayLock | undefined;
  /** The last process that the system has shown to listen where its lock says. */
  let shown: GatewayLock | undefined;
  let started = false;
  /** Kept while the port answers, since asking may start a program. */
  const owners = new Map<number, 'ours' | 'foreign'>();
  const tls = (): boolean => get(config.value(), 'gateway.tls.enabled') === true;

  function configuredPort(): number {
    const fromEnv = variablesOf(env, profile, config.value()).OPENCLAW_GATEWAY_PORT?.split(':').at(-1);
    const choices = [fromEnv, get(config.value(), 'gateway.port')].map(Number);
    return (
      choices.find((port) => Number.isInteger(port) && port > 0 && port < 65536) ?? defaultPort(profile.name)
    );
  }

  async function probeAt(port: number, afresh?: boolean): Promise<Probe> {
    const base = `${tls() ? 'https' : 'http'}://127.0.0.1:${port}`;
    const live = await httpProbe(`${base}/healthz`);
    if (typeof live === 'string') return (owners.delete(port), live);
    if (!/"status":\s*"live"/.test(live.body)) return 'stranger';
    // Whoever owns the config has the token already.
    const ask = (): Promise<boolean> =>
      processes.isForeignPort(port, statOf(profile.configPath)?.uid).catch(() => false);
    if (!owners.has(port) || (afresh && owners.get(port) === 'ours'))
      owners.set(port, (await ask()) ? 'foreign' : 'ours');
    if (owners.get(port) === 'foreign') return 'stranger';
    if (started) return 'up';
    const startup = await httpProbe(`${base}/startupz`);
    if (typeof startup === 'string') return 'booting';
    // One that is draining has started. The connection tells why it takes no work.
    return startup.status === 503 && !startup.body.includes('"draining"') ? 'booting' : 'up';
  }

  const port = (): number => answering ?? configuredPort();

  async function findElsewhere(): Promise<GatewayLock | undefined> {
    const locks = readLocks(profile);
    const known = locks.length || !elsewhere ? locks : [elsewhere];
    const holder = await holderAmong(known.filter((lock) => lock.port !== configuredPort()));
    // As for OpenClaw's own commands, a port in our own environment comes first. It may be a relay's.
    const isOverruled = holder && env.OPENCLAW_GATEWAY_PORT && !absent(await probeAt(configuredPort()));
    return isOverruled ? undefined : holder;
  }

  /** No other port is tried: the configured one may be another profile's, and so may this one once it is let go. */
  async function probeHolder(holder: GatewayLock, afresh?: boolean): Promise<Probe> {
    const found = await probeAt(holder.port, afresh);
    if (absent(found)) shown = undefined;
    else if (afresh || !sameData(shown, holder)) {
      const listener = await processes.listener(holder.port).catch(() => undefined);
      shown = listener?.pid === holder.pid ? holder : undefined;
    }
    return shown ? found : 'down';
  }

  async function probeUsual(afresh?: boolean): Promise<[at: number, found: Probe]> {
    let at = answering !== undefined && answering === lastAnswered ? answering : configuredPort();
    let found = await probeAt(at, afresh);
    const other = at === configuredPort() ? lastAnswered : configuredPort();
    if (absent(found) && other !== undefined && other !== at) {
      started = false;
      const there = await probeAt(other, afresh);
      if (other === configuredPort() || !absent(there)) [at, found] = [other, there];
    }
    if (!absent(found)) lastAnswered = at;
    return [at, found];
  }

  return {
    port,
    configuredPort,
    elsewhere: () => elsewhere,
    lockHolder: () => holderAmong(readLocks(profile)),
    async probe(afresh) {
      const [before, holder] = [port(), await findElsewhere()];
      if (holder?.pid !== elsewhere?.pid) started = false;
      elsewhere = holder;
      const [at, found] = holder
        ? [holder.port, await probeHolder(holder, afresh)]
        : await probeUsual(afresh);
      answering = absent(found) ? undefined : at;
      started = found === 'up';
      if (port() !== before) moved?.();
      return found;
    },
    address() {
      if (!tls()) return { url: `ws://127.0.0.1:${port()}` };
      const file =
        textAt(config.value(), 'gateway.tls.certPath') ??
        join(profile.stateDir, 'gateway/tls/gateway-cert.pem');
      const pem = readText(expandHome(file, profile.home));
      return {
        url: `wss://127.0.0.1:${port()}`,
        tlsFingerprint: pem && new X509Certificate(pem).fingerprint256,
      };
    },
  };
}
