// Resolves a secret or a reference to one, as OpenClaw would.
import { lstatSync } from 'node:fs';
import { dirname, isAbsolute } from 'node:path';
import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import type { Env } from '../../../native/environment.ts';
import { expandHome } from '../../base/env.ts';
import { MB, readBounded } from '../../base/files.ts';
import { parseJson, valueAt, type Json, type Tree } from '../../base/json.ts';
import { run } from '../../base/run.ts';
import { refOf, type SecretRef } from './secret-keys.ts';
import { hasVariable, substitute } from './variables.ts';

export interface Scope {
  config: Tree;
  variables: Env;
  home: string;
}

const fileProvider = z.object({ source: z.literal('file'), path: z.string(), mode: z.string().optional() });
const execProvider = z.object({
  source: z.literal('exec'),
  command: z.string(),
  args: z.array(z.string()).default([]),
  env: z.record(z.string(), z.string()).default({}),
  passEnv: z.array(z.string()).default([]),
  timeoutMs: z.number().default(5000),
  jsonOnly: z.boolean().default(true),
});

/** The value of a literal, a `${VAR}` template or a SecretRef. No error quotes a value. */
export async function resolveSecret(input: Json, scope: Scope): Promise<string> {
  const ref = refOf(input);
  // `${VAR}` is filled in as the file is read, so no provider and no allowlist has a say.
  if (typeof input === 'string' && (!ref || hasVariable(input)))
    return substitute(input, (name) => variable(name, scope));
  if (!ref) throw new Error(t('The value is neither text nor a secret reference.'));
  if (ref.source === 'store')
    throw new Error(t('The value is in OpenClaw’s own store, which other programs cannot read.'));
  const alias =
    ref.provider ?? String(valueAt(scope.config, ['secrets', 'defaults', ref.source]) ?? 'default');
  const provider = valueAt(scope.config, ['secrets', 'providers', alias]);
  if (ref.source === 'env') {
    const allowlist = valueAt(provider, ['allowlist']);
    if (!Array.isArray(allowlist) || allowlist.includes(ref.id)) return variable(ref.id, scope);
    throw new Error(
      t('{name} is not on the allowlist of the secret provider “{alias}”.', { name: ref.id, alias }),
    );
  }
  const definition = z.union([fileProvider, execProvider]).safeParse(provider).data;
  if (definition?.source !== ref.source) {
    throw new Error(
      t('The secret provider “{alias}” does not exist, or is of a kind that Clawtray cannot query.', {
        alias,
      }),
    );
  }
  const value =
    definition.source === 'file'
      ? fromFile(ref, definition, scope)
      : await fromProgram(ref, alias, definition, scope);
  if (typeof value === 'string' && value) return value;
  throw new Error(t('The secret provider “{alias}” returned no value for “{id}”.', { alias, id: ref.id }));
}

function variable(name: string, { variables }: Scope): string {
  const value = variables[name];
  if (value) return value;
  throw new Error(
    t(
      '{name} is not set. Apps started from the desktop do not see your shell’s variables. Put it in the .env file next to openclaw.json.',
      { name },
    ),
  );
}

function fromFile(ref: SecretRef, provider: z.output<typeof fileProvider>, scope: Scope): Json | undefined {
  const text = new TextDecoder().decode(readBounded(expandHome(provider.path, scope.home), MB));
  if (provider.mode === 'singleValue') return text.replace(/\r?\n$/, '');
  const pointer = ref.id.split('/').map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
  return valueAt(parseJson(text), pointer.slice(1));
}

async function fromProgram(
  ref: SecretRef,
  alias: string,
  provider: z.output<typeof execProvider>,
  scope: Scope,
): Promise<Json | undefined> {
  const command = expandHome(provider.command, scope.home);
  // Never run a program that OpenClaw itself would refuse to run.
  const stats = isAbsolute(command) ? lstatSync(command, { throwIfNoEntry: false }) : undefined;
  const uid = process.getuid?.();
  if (!stats?.isFile() || (uid !== undefined && (stats.uid !== uid || stats.mode & 0o022))) {
    throw new Error(
      t('{command} must be the full path of a file that you own and nobody else can write.', { command }),
    );
  }
  const passed = Object.fromEntries(provider.passEnv.map((name) => [name, scope.variables[name]]));
  const { code, stdout } = await run(
    { command, args: provider.args, env: { ...passed, ...provider.env }, cwd: dirname(command) },
    {
      input: JSON.stringify({ protocolVersion: 1, provider: alias, ids: [ref.id] }),
      timeoutMs: provider.timeoutMs,
    },
  );
  if (code !== 0) return undefined;
  return valueAt(parseJson(stdout), ['values', ref.id]) ?? (provider.jsonOnly ? undefined : stdout.trim());
}
