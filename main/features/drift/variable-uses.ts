// A variable in `.env` is as risky as the settings that it fills in.
import { isTree, type Json, type Path, type Tree } from '../../base/json.ts';
import { isSecretPath } from '../../openclaw/config/secret-keys.ts';
import { diff } from './diff.ts';
import { rate, type Rating } from './risk/rate.ts';

export interface Use extends Rating {
  path: Path;
}

/** The tree with each text that holds `template` put through `fill`. What that gives nothing for is left out. */
function filled(value: Json, template: string, fill: (text: string) => string | undefined): Json | undefined {
  if (typeof value === 'string') return value.includes(template) ? fill(value) : value;
  if (Array.isArray(value))
    return value.map((item) => filled(item, template, fill)).filter((item) => item !== undefined);
  if (!isTree(value)) return value;
  const entries = Object.entries(value).map(([key, part]) => [key, filled(part, template, fill)]);
  return Object.fromEntries(entries.filter(([, part]) => part !== undefined));
}

/** Its earlier value is not kept, so each setting is rated as if it had just been made. */
export function usesOf(name: string, value: string, config: Tree): Use[] {
  const template = `\${${name}}`;
  const before = filled(config, template, () => undefined) as Tree;
  const after = filled(config, template, (text) => text.replaceAll(template, () => value)) as Tree;
  const differences = diff(before, after).filter(({ path }) => !isSecretPath(path));
  return rate(differences, before, after).map((rating, at) => ({ ...rating, path: differences[at]!.path }));
}
