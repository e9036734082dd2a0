// Which remote gateway is chosen.
import { sha256 } from '../../base/files.ts';
import { get, textAt, type Json, type Tree } from '../../base/json.ts';
import type { RemoteSettings } from '../../base/settings-schema.ts';

export interface RemoteTarget {
  /** Keeps one gateway's credentials from ever being sent to another. */
  key: string;
  /** What we connect to; with SSH, the near end of the tunnel. */
  url: string;
  fingerprint?: string;
  ssh?: { target: string; remotePort: number; identity?: string; strict: boolean };
  /** From `gateway.remote`, and so only for the gateway that it names. */
  secrets: { token?: Json; password?: Json };
}

const DEFAULT_PORT = 18789;

/** The gateway chosen in Settings, else the one that the config's remote mode names. */
export function remoteTargetOf(chosen: RemoteSettings | null, config: Tree): RemoteTarget | undefined {
  if (!chosen && get(config, 'gateway.mode') !== 'remote') return undefined;
  const remote = chosen ? {} : get(config, 'gateway.remote');
  const isDirect = get(remote, 'transport') === 'direct';
  const sshTarget = chosen?.sshTarget ?? (isDirect ? '' : textAt(remote, 'sshTarget'));
  const remotePort = Number(chosen?.remotePort ?? get(remote, 'remotePort') ?? DEFAULT_PORT);
  const given = chosen?.url ?? textAt(remote, 'url') ?? '';
  const key = sha256(sshTarget ? `${sshTarget} ${remotePort}` : given).slice(0, 12);
  return {
    key,
    // A port of its own for each tunnel, so that a local gateway is never mistaken for its far end.
    url: sshTarget
      ? `${given.startsWith('wss:') ? 'wss' : 'ws'}://127.0.0.1:${19_000 + (parseInt(key, 16) % 1000)}`
      : given,
    fingerprint: (chosen?.fingerprint ?? textAt(remote, 'tlsFingerprint')) || undefined,
    ssh: sshTarget
      ? {
          target: sshTarget,
          remotePort,
          identity: textAt(remote, 'sshIdentity'),
          strict: get(remote, 'sshHostKeyPolicy') !== 'openssh',
        }
      : undefined,
    secrets: { token: get(remote, 'token'), password: get(remote, 'password') },
  };
}
