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
import { pluginFolders } from '../../../openclaw/config/plugin-marks.ts';
import { isSecretPath, refOf } from '../../../openclaw/config/secret-keys.ts';
import type { DriftDeps } from '../index.ts';
import { mapTexts } from '../map-texts.ts';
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
const withoutState = (text: string, key: string, parent: string): string =>
  HOLDS_STATE.test(`${parent}.${key}`) && /[\\/$]/.test(text)
    ? `~/${standIn(text.padEnd(16, '.')).slice(0, 16)}`
    : text;

export function auditCopy({ config: live, profile }: DriftDeps, config: Tree): Json {
  const text = JSON.stringify(config);
  const used = Object.entries(live.dotEnv.get()).filter(
    ([name]) => /^OPENCLAW_GATEWAY_(TOKEN|PASSWORD)$/.test(name) || text.includes(`\${${name}}`),
  );
  const vars = Object.fromEntries([...entriesOf(get(config, 'env.vars')), ...used]);
  const whole = used.length ? withValue(config, ['env', 'vars'], vars)! : config;
  const copy = mapTexts(disarmed(whole, live.marks()), withoutState)!;
  const plugins = pluginFolders(profile, config);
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
