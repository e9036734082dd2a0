// The config that the audit is given. It means the same, but holds no secret and leads to nothing that is real.
import { createHmac, randomBytes } from 'node:crypto';
import {
  entriesOf,
  get,
  isTree,
  valueAt,
  withValue,
  type Json,
  type Path,
  type Tree,
} from '../../../base/json.ts';
import { hideSecrets } from '../../../openclaw/config/find-secrets.ts';
import { isSecretPath, refOf } from '../../../openclaw/config/secret-keys.ts';
import { isSealed } from '../seal.ts';

const salt = randomBytes(16);
/** As long as the secret, and equal for equal ones: the audit looks for short and for reused tokens. */
const standIn = (secret: string): string =>
  /^(undefined|null|\s*)$/.test(secret)
    ? secret
    : createHmac('sha512', salt).update(secret.trim()).digest('hex').slice(0, secret.trim().length);

/** Given a reference, the audit would call the gateway and run the secret providers that an unreviewed config names. */
const disarmed = (config: Json, marks: Path[]): Json =>
  hideSecrets(config, { path: [], marks }, standIn, (ref, path) =>
    isTree(ref) || isSecretPath(path) ? standIn(`reference to ${refOf(ref)!.id}`.padEnd(40, '.')) : ref,
  );

const HOLDS_STATE = /(^|\.)(workspace|store|storePath|dbPath|\w+Dir|vault\.path)$/;

/** Before it audits, OpenClaw migrates whatever state the config leads to. */
function withoutState(value: Json, key = '', parent = ''): Json {
  if (typeof value === 'string')
    return HOLDS_STATE.test(`${parent}.${key}`) && /[\\/$]/.test(value)
      ? `~/${standIn(value.padEnd(16, '.')).slice(0, 16)}`
      : value;
  if (Array.isArray(value)) return value.map((item) => withoutState(item));
  return isTree(value)
    ? Object.fromEntries(entriesOf(value).map(([name, part]) => [name, withoutState(part, name, key)]))
    : value;
}

/** What the real state folder adds to a config. */
export interface Surroundings {
  marks: Path[];
  dotEnv: Record<string, string>;
  plugins: string[];
}

export function auditCopy(config: Tree, { marks, dotEnv, plugins }: Surroundings): Json {
  const text = JSON.stringify(config);
  const used = Object.entries(dotEnv).filter(
    ([name]) => /^OPENCLAW_GATEWAY_(TOKEN|PASSWORD)$/.test(name) || text.includes(`\${${name}}`),
  );
  const vars = Object.fromEntries([...entriesOf(get(config, 'env.vars')), ...used]);
  const copy = withoutState(
    disarmed(used.length ? withValue(config, ['env', 'vars'], vars)! : config, marks),
  );
  return plugins.length || get(config, 'plugins.load.paths')
    ? withValue(copy, ['plugins', 'load', 'paths'], plugins)!
    : copy;
}

/** What is known only by its fingerprint takes today's value, so that OpenClaw can read the result. */
export function filledIn(accepted: Json, current: Json | undefined): Json | undefined {
  if (isSealed(accepted)) return current;
  if (Array.isArray(accepted))
    return accepted.flatMap((item) => (isSealed(item) ? [] : [filledIn(item, undefined)!]));
  if (!isTree(accepted)) return accepted;
  const entries = Object.entries(accepted).map(([key, part]) => [
    key,
    isSealed(key) ? undefined : filledIn(part, valueAt(current, [key])),
  ]);
  return Object.fromEntries(entries.filter(([, part]) => part !== undefined));
}
