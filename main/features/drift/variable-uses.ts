// A variable in `.env` is as risky as the settings that it fills in.
import type { Path, Tree } from '../../base/json.ts';
import { isSecretPath } from '../../openclaw/config/secret-keys.ts';
import { diff } from './diff.ts';
import { mapTexts } from './map-texts.ts';
import { rate, type Rating } from './risk/rate.ts';

export interface Use extends Rating {
  path: Path;
}

/** Its earlier value is not kept, so each setting is rated as if it had just been made. */
export function usesOf(name: string, value: string, config: Tree): Use[] {
  const template = `\${${name}}`;
  const before = mapTexts(config, (text) => (text.includes(template) ? undefined : text)) as Tree;
  const after = mapTexts(config, (text) => text.replaceAll(template, () => value)) as Tree;
  const differences = diff(before, after).filter(({ path }) => !isSecretPath(path));
  return rate(differences, before, after).map((rating, at) => ({ ...rating, path: differences[at]!.path }));
}
