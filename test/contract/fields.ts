// Holds the schemas that Clawtray reads with against real replies. A schema's fallbacks are left out, since they are
// there to hide the very changes that are looked for.
import { ROW_SCHEMAS } from '../../main/openclaw/api/request-fields.ts';
import { isTree } from '../../main/base/json.ts';

const takesAnything = ({ type }) => ['custom', 'unknown', 'transform'].includes(type);

/** The forms that a schema expects. None for one that takes anything. */
function formsOf(schema) {
  const { def } = ROW_SCHEMAS.get(schema) ?? schema;
  if (def.innerType) return formsOf(def.innerType);
  if (def.type === 'pipe') return formsOf(def.in.def.type === 'transform' ? def.out : def.in);
  if (def.type === 'union') return def.options.flatMap(formsOf);
  return takesAnything(def) ? [] : [ROW_SCHEMAS.get(schema) ?? schema];
}

const below = (path, name) => (path ? `${path}.${name}` : name);

/** Such as `sessions[].key`, with `*` for a name that the gateway chooses. */
export const fieldsOf = (schema, path = '') =>
  formsOf(schema).flatMap(({ def }) => {
    if (def.type === 'array') return fieldsOf(def.element, `${path}[]`);
    if (def.type === 'record') return fieldsOf(def.valueType, below(path, '*'));
    return Object.entries(def.shape ?? {}).flatMap(([name, field]) => [
      below(path, name),
      ...fieldsOf(field, below(path, name)),
    ]);
  });

function partsOf({ def }, value, path) {
  if (def.type === 'array')
    return Array.isArray(value) && value.map((item) => [def.element, item, `${path}[]`]);
  if (def.type === 'record')
    return isTree(value) && Object.values(value).map((item) => [def.valueType, item, below(path, '*')]);
  if (def.type === 'object')
    return (
      isTree(value) &&
      Object.entries(def.shape).map(([name, field]) => [field, value[name], below(path, name)])
    );
}

/** `filled` are the fields that have a value, and `misread` those whose value is not as expected, each with it. */
export function compare(schema, value, path = '') {
  const wrong = { filled: [], misread: [[path, value]] };
  if (value == null) return schema.safeParse(value).success ? { filled: [], misread: [] } : wrong;
  const tries = formsOf(schema).map((form) => {
    const parts = partsOf(form, value, path);
    if (parts === false || (!parts && !form.safeParse(value).success)) return wrong;
    const found = (parts ?? []).map((part) => compare(...part));
    return {
      filled: [path, ...found.flatMap(({ filled }) => filled)],
      misread: found.flatMap(({ misread }) => misread),
    };
  });
  const best = tries.toSorted(
    (a, b) => a.misread.length - b.misread.length || b.filled.length - a.filled.length,
  );
  return best[0] ?? { filled: [path], misread: [] };
}
