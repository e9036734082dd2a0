// Adds a secret to gloves, revokes one, and locks a vault. A value goes to its command by stdin, and nowhere else.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { FieldError } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { nameOf } from '../../../common/text.ts';
import { othersSecret } from '../../../common/wording/secrets.ts';
import type { Cli } from './cli.ts';
import { readStore, wholeName } from './store.ts';

export interface NewSecret {
  name: string;
  value: string;
  /** gloves' own default where it is absent. */
  days?: number | 'never';
}

/** gloves also takes `a//b`, `./a` and `a/`, which are other names' files. */
const isName = (name: string): boolean =>
  /^[\w./-]{1,128}$/.test(name) &&
  !name.includes('..') &&
  name.split('/').every((part) => part && part !== '.');

const verb = ({ release }: Cli, word: string): string[] =>
  release.hasSecretsVerb ? ['secrets', word] : [word];

const isStored = ({ root }: Cli, name: string): boolean => existsSync(join(root, 'store', `${name}.age`));

export async function addSecret(cli: Cli, { name, value, days }: NewSecret): Promise<void> {
  if (!isName(name))
    throw new FieldError(
      'name',
      t(
        'A name has up to 128 letters, digits, “.”, “_” and “-”, in parts joined by “/”, such as db/password.',
      ),
    );
  if (/(^|\/)\.(gloves|age-recipients)/i.test(name))
    throw new FieldError('name', t('gloves reserves that name for its own files. Choose another.'));
  if (!value.trim()) throw new FieldError('value', t('The value is empty. Type or paste the secret.'));
  if (days === 'never' && !cli.release.hasLastingSecrets)
    throw new FieldError(
      'days',
      t(
        'This version of gloves requires an expiry time. Choose one, or update gloves: cargo install gloves --locked',
      ),
    );
  if (isStored(cli, name))
    throw new FieldError(
      'name',
      t('gloves already has a secret named {name}. Revoke it first, or choose another name.', { name }),
    );
  const ttl = days ? ['--ttl', String(days)] : [];
  // As the configured agent, since its creator is the only one who can read it.
  await cli.gloves([...verb(cli, 'set'), '--stdin', ...ttl, '--', name], {
    operation: 'write',
    input: value,
  });
  if (!isStored(cli, name))
    throw new Error(t('gloves reported no error, but has not stored {name}. Try again.', { name }));
}

/**
 * gloves lets only its creator revoke a secret. Another agent's name is used only if the person was shown it,
 * and never under an ACL, which that would get around.
 */
export async function revokeSecret(cli: Cli, name: string, shownCreator: string): Promise<void> {
  const { policy, release, root } = cli;
  const named = readStore(root).secrets.filter((found) => found.name === name);
  if (!named.some(({ creator }) => creator === shownCreator))
    throw new Error(
      t('The secret {name} was changed or removed after it was shown.', { name: nameOf(name) }),
    );
  if (named.some(({ creator }) => creator === null))
    throw new Error(
      t(
        'gloves’ namespaced store keeps a secret of the same name in the same file, which would also be deleted. To delete both, run “gloves secrets revoke {name}”.',
        { name: wholeName(name) },
      ),
    );
  const isOwn = shownCreator === policy.agent;
  if (!isOwn && (policy.acl.length || !release.hasAgents)) throw new Error(othersSecret(shownCreator));
  await cli.gloves([...verb(cli, 'revoke'), '--', name], { operation: 'revoke', agent: shownCreator });
  if (isStored(cli, name) || readStore(root).secrets.some((found) => found.name === name))
    throw new Error(t('gloves reported no error, but still has {name}. Try again.', { name: nameOf(name) }));
}

export async function lockVault({ gloves, root }: Cli, name: string): Promise<void> {
  await gloves(['vault', 'unmount', '--', name]);
  if (readStore(root).vaults.some((vault) => vault.name === name))
    throw new Error(
      t('gloves reported no error, but the vault {name} is still open. Try again.', { name: nameOf(name) }),
    );
}
