// The settings in OpenClaw's schema, each with the values that it can take.
import { inOpenClaw } from './openclaw-source.ts';

export const schemaOf = (home) =>
  inOpenClaw(
    home,
    { loadGatewayRuntimeConfigSchema: 'runtime-schema' },
    'return loadGatewayRuntimeConfigSchema();',
  );

const DEEPEST = 11;

/** By dotted path, with `*` for a name that a person chooses and `[]` for a place in a list. */
export function settingsIn(schema) {
  const found = new Map();
  const resolved = (node) =>
    node?.$ref
      ? node.$ref
          .slice(2)
          .split('/')
          .reduce((part, key) => part?.[key], schema)
      : node;
  const add = (path, ...forms) =>
    found.set(path.join('.'), [...new Set([...(found.get(path.join('.')) ?? []), ...forms])]);
  function walk(reference, path) {
    const node = resolved(reference);
    if (path.length > DEEPEST || typeof node !== 'object') return;
    if (node.properties?.source && node.properties?.id) return;
    const { properties = {}, additionalProperties: rest, type } = node;
    for (const form of ['anyOf', 'oneOf', 'allOf'].flatMap((key) => node[key] ?? [])) walk(form, path);
    for (const [key, child] of Object.entries(properties)) walk(child, [...path, key]);
    if (typeof rest === 'object') walk(rest, [...path, '*']);
    if (type === 'array') walk(node.items, [...path, '[]']);
    if (node.enum || node.const !== undefined) add(path, ...(node.enum ?? [node.const]));
    else if (type === 'boolean') add(path, true, false);
    else if (type === 'array') add(path, Array);
    else if (type === 'string') add(path, String);
    else if (type === 'number' || type === 'integer') add(path, Number);
  }
  walk(schema, []);
  return found;
}

/** The config with that setting, under the name `main` wherever one is to be chosen. */
export function withSetting(config, dotted, value) {
  const put = (node, [key, ...rest]) => {
    if (key === undefined) return value;
    if (key === '[]') return [put(node?.[0], rest)];
    const name = key === '*' ? 'main' : key;
    const section = typeof node === 'object' && !Array.isArray(node) ? node : {};
    return { ...section, [name]: put(section[name], rest) };
  };
  return JSON.parse(JSON.stringify(put(config, dotted.split('.'))));
}
