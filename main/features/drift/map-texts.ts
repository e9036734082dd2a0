// Copies a config with its texts replaced.
import { entriesOf, isTree, type Json } from '../../base/json.ts';

type Replace = (text: string, key: string, parent: string) => Json | undefined;

/** What `replace` gives nothing for is left out. An item of a list has no key. */
export function mapTexts(value: Json, replace: Replace, key = '', parent = ''): Json | undefined {
  if (typeof value === 'string') return replace(value, key, parent);
  if (Array.isArray(value))
    return value.map((item) => mapTexts(item, replace)).filter((item) => item !== undefined);
  if (!isTree(value)) return value;
  const entries = entriesOf(value).map(([name, part]) => [name, mapTexts(part, replace, name, key)]);
  return Object.fromEntries(entries.filter(([, part]) => part !== undefined));
}
