// Which files are OpenClaw's own state, by their place and name. People and agents keep files in the same folders, so
// a name that is not listed here is somebody else's.
import { dirname, join, relative, sep } from 'node:path';
import { linkTarget } from '../../base/files.ts';

const oneOf = (...patterns: string[]): string => `(${patterns.join('|')})`;
const dotted = (names: string): string[] =>
  names
    .trim()
    .split(/\s+/)
    .map((name) => name.replaceAll('.', '\\.').replaceAll('**', '.+').replaceAll('*', '[^/]+'));

/** In a store: the folders of the database, an agent, its sessions, credentials, jobs, devices and the identity. */
const IN_STORE = oneOf(
  ...dotted(`
    openclaw.sqlite openclaw-agent.sqlite openclaw-quarantine.sqlite openclaw-agent.sqlite.*.sqlite
    auth.json auth-profiles.json auth-state.json models.json plugins/*/catalog.json
    sessions.json *.trajectory.jsonl *.trajectory-path.json skills-prompts/sha256/**
    *-allowFrom.json *-pairing.json oauth.json *.token.json auth-profiles/*.json whatsapp/*/*.json matrix/credentials*.json
    jobs.json jobs-state.json runs/*.jsonl
    paired.json pending.json bootstrap.json device.json device-auth.json`),
  // A transcript is named for its session.
  '[\\w.-]*[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}[\\w.-]*\\.jsonl',
);

const IN_AGENT = oneOf(`(agent|sessions)/${IN_STORE}`, 'session-sqlite-import-archive/.+');

const IN_STATE_FOLDER = oneOf(
  `agents/[^/]+/${IN_AGENT}`,
  `(state|credentials|cron|devices|identity|nodes|sessions|agent)/${IN_STORE}`,
  'openclaw\\.json\\.bak\\.\\d',
  // The plan of a migration at startup, which any release would finish.
  '\\.upgrade-[^/]+-\\d+-\\d+(/.+)?',
  ...dotted(`
    .upgraded-*.json session-sqlite-migration-runs/*.json
    client/credentials.sqlite control/services.sqlite plugins/workboard/workboard.sqlite
    tasks/runs.sqlite flows/registry.sqlite plugin-state/state.sqlite plugins/installs.json
    exec-approvals.json node.json update-check.json restart-sentinel.json logs/config-health.json
    acp/event-ledger.json bindings/current-conversations.json subagents/runs.json mcp-oauth/*.json
    sandbox/containers.json sandbox/browsers.json settings/voicewake.json settings/voicewake-routing.json
    delivery-queue/*.json delivery-queue/failed/*.json session-delivery-queue/*.json
    telegram/update-offset-*.json workspace-attestations/*.attested
    openclaw-weixin/accounts.json openclaw-weixin/accounts/*.json`),
);

/** What SQLite keeps beside a database, and the names under which OpenClaw sets a file of its own aside. */
const SUFFIX =
  '(-wal|-shm|-journal|\\.seal|\\.lock|\\.(migrated|deleted|reset|doctor-importing)(\\.[^/]+)?)?';

const OF_STATE_FOLDER = new RegExp(`^${IN_STATE_FOLDER}${SUFFIX}$`);
const OF_OTHER_ROOT = new RegExp(`^${oneOf(IN_STORE, `([^/]+/)?${IN_AGENT}`)}${SUFFIX}$`);
const OF_NPM = /^(projects\/[^/]+\/)?(package(-lock)?\.json|node_modules(\/.+)?)$/;

/** The nearest of `roots` that is `path` or holds it. */
export function rootOf(roots: string[], path: string): string | undefined {
  for (let at = path; ; at = dirname(at)) {
    if (roots.includes(at)) return at;
    if (at === dirname(at)) return undefined;
  }
}

export const wayFrom = (folder: string, path: string): string => relative(folder, path).replaceAll(sep, '/');

/** For what lies below the roots of a footprint. */
export function ownStateIn(roots: string[]): (path: string) => boolean {
  const stateDir = roots[0]!;
  const npm = [join(stateDir, 'npm'), linkTarget(join(stateDir, 'npm'))];
  return (path) => {
    const root = rootOf(roots, path);
    if (!root) return false;
    const names = root === stateDir ? OF_STATE_FOLDER : npm.includes(root) ? OF_NPM : OF_OTHER_ROOT;
    return names.test(wayFrom(root, path));
  };
}

/** The files in a workspace that Doctor rewrites. */
export const isMigratedNote = (way: string): boolean =>
  /^((AGENTS|TOOLS|HEARTBEAT)\.md|(openclaw-|\.openclaw\/)workspace-state\.json)$/.test(way);
