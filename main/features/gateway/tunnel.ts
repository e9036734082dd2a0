// The SSH tunnel to a remote gateway, as a supervised service.
import { t } from '../../../common/i18n.ts';
import { tcpProbe } from '../../base/probes.ts';
import type { RemoteTarget } from '../../openclaw/connection/remote-target.ts';
import { withUsualPath } from '../../base/terminal-env.ts';
import { DEFAULT_POLICY } from '../../supervisor/policy.ts';
import type { Service } from '../../supervisor/service.ts';
import type { GatewayDeps } from './index.ts';

/** `ssh -L` to a remote gateway. */
export function tunnelService(
  { env, services }: GatewayDeps,
  url: string,
  ssh: NonNullable<RemoteTarget['ssh']>,
): Service {
  const port = Number(new URL(url).port);
  const [, destination, sshPort] = /^((?:\w[\w.-]*@)?\w[\w.-]*)(?::(\d{1,5}))?$/.exec(ssh.target) ?? [];
  // With no terminal it cannot ask for a password or about a host key, and must not outlive itself in a shared master.
  const options = [
    'BatchMode=yes',
    'ExitOnForwardFailure=yes',
    'ServerAliveInterval=15',
    'ControlPath=none',
    ...(ssh.strict ? ['StrictHostKeyChecking=yes'] : []),
  ];
  return {
    id: 'tunnel',
    label: t('SSH tunnel'),
    // Networks come back, so it is never given up on.
    policy: { ...DEFAULT_POLICY, maxFailures: Infinity, quietBootMs: 60_000, drainMs: 3000 },
    port: () => port,
    async probe() {
      const answer = await tcpProbe('127.0.0.1', port);
      if (typeof answer === 'string') return answer;
      // Anything else on that port must not be handed the remote gateway's token.
      return services.statusOf('tunnel')?.owner === 'tray' ? 'up' : 'stranger';
    },
    async prepare() {
      if (!destination)
        return { state: 'failed', reason: t('The SSH target must look like user@host or user@host:port.') };
      const args = [
        ...options.flatMap((option) => ['-o', option]),
        ...(sshPort ? ['-p', sshPort] : []),
        ...(ssh.identity ? ['-i', ssh.identity] : []),
        '-N',
        '-L',
        `127.0.0.1:${port}:127.0.0.1:${ssh.remotePort}`,
      ];
      return { command: 'ssh', args: [...args, '--', destination], env: await withUsualPath(env) };
    },
  };
}
