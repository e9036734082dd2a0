// The ways in which a later release may change a reply.
import { isTree } from '../../main/base/json.ts';
import { fieldsOf } from '../contract/fields.ts';
import { DECLARED } from './declared.ts';

/** By method, or `event:NAME`. */
export const SCHEMAS = new Map([
  ...DECLARED.methods.flatMap(({ name, reply }) => (reply ? [[name, reply]] : [])),
  ...DECLARED.events.flatMap(({ names, payload }) => names.map((name) => [`event:${name}`, payload])),
]);

/** Every part of `value`, itself first. `isRecord` and `isRows` mark the objects and the lists of them that are read. */
export function placesIn(name, value) {
  const fields = SCHEMAS.has(name) ? fieldsOf(SCHEMAS.get(name)) : [];
  const hasBelow = (prefix) => fields.some((field) => field.startsWith(prefix));
  function visit(part, path, field) {
    const prefix = field ? `${field}.` : '';
    const isMap = hasBelow(`${prefix}*`);
    const place = { path, value: part, isRows: Array.isArray(part) && hasBelow(`${field}[].`) };
    if (Array.isArray(part))
      return [place, ...part.flatMap((item, index) => visit(item, [...path, index], `${field}[]`))];
    if (!isTree(part)) return [place];
    const below = Object.entries(part).flatMap(([key, item]) =>
      visit(item, [...path, key], prefix + (isMap ? '*' : key)),
    );
    return [{ ...place, isRecord: hasBelow(prefix) && !isMap }, ...below];
  }
  return visit(value, [], '');
}

/** A copy in which `edit` has been given the part that holds `path`, and the last key. */
export function edited(value, path, edit) {
  const copy = { root: structuredClone(value) };
  const keys = ['root', ...path];
  edit(
    keys.slice(0, -1).reduce((part, key) => part[key], copy),
    keys.at(-1),
  );
  return copy.root;
}

const CLOSED_SETS =
  /^(kind|type|status|state|mode|phase|role|source|origin|severity|healthState|lifecycle|permissionMode|sessionTarget)$/;

/** For `startProxy`. `isChosen(key)` says whether a place gets a new field, row or value. */
export const laterRelease = (isChosen) => (name, payload) =>
  name === 'connect'
    ? { ...payload, hologram: true, features: { ...payload.features, holograms: ['all'] } }
    : placesIn(name, payload)
        .filter(({ path }) => isChosen(`${name} ${path.join('.')}`))
        .reduce(
          (changed, { path, value, isRecord, isRows }) =>
            edited(changed, path, (parent, key) => {
              if (isRecord) parent[key].hologram = { depth: 3 };
              else if (isRows) parent[key].push({ kind: 'hologram', name: `Hologram in ${name}` });
              else if (SCHEMAS.has(name) && typeof value === 'string' && CLOSED_SETS.test(key))
                parent[key] = 'hologram';
            }),
          payload,
        );
