// Which settings the gateway applies only when it restarts.
import { startsWith, type Path } from '../../base/json.ts';

const paths = (dotted: string): Path[] => dotted.split(/\s+/).map((path) => path.split('.'));

// From the table in OpenClaw's manual, gateway/configuration/hot-reload.md. `config.schema.lookup`
// is no substitute: it says "restart" for a token, which is applied live, and it needs a gateway.
const NEEDS_RESTART = paths('gateway discovery secrets.egressProxy @env');
const EXCEPT =
  paths(`gateway.auth.token gateway.auth.password gateway.auth.allowTailscale gateway.auth.identityScopes
  gateway.auth.trustedProxy gateway.auth.rateLimit gateway.remote gateway.reload gateway.publicOrigin gateway.http
  gateway.tools gateway.nodes gateway.cliAgents gateway.push gateway.terminal gateway.roles gateway.trustedProxies
  gateway.allowRealIpFallback discovery.mdns.mode`);

export const needsRestart = (path: Path): boolean =>
  NEEDS_RESTART.some((prefix) => startsWith(path, prefix)) &&
  !EXCEPT.some((prefix) => startsWith(path, prefix));
