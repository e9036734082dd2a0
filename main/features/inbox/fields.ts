// Accounts for every field of a gateway's request. Each is read, or listed as irrelevant; any other
// is shown as it came and sends the request to review, since it may say what is granted.
import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { MASK } from '../../../common/redact.ts';
import { reviewFor, type Fact, type Request } from '../../../common/request.ts';
import { clip, nameOf, visible } from '../../../common/text.ts';
import { isSecretPath } from '../../openclaw/config/secret-keys.ts';
import { isTree, type Json, type Path } from '../../openclaw/config/tree.ts';

export const optionalText = z.string().nullish();
export const visibleText = z.string().transform(visible);
const list = z.array(z.unknown());

export interface Fields<T> {
  /** The fields that are shown, or that identify the request. */
  read: z.ZodType<T>;
  /** Why some fields need not be shown, with their dotted paths. A path passes through lists. */
  irrelevant: Record<string, string[]>;
}

type Field = [path: Path, value: Json];

const MOST_UNKNOWN = 20;

const isEmpty = (value: Json): boolean =>
  value === null || value === '' || (typeof value === 'object' && !Object.keys(value).length);

/** What parsing left out. */
function dropped(raw: Json, parsed: unknown, path: Path): Field[] {
  if (Array.isArray(raw) && Array.isArray(parsed))
    return raw.flatMap((item, index) => dropped(item, parsed[index], path));
  if (!isTree(raw) || !isTree(parsed)) return [];
  return Object.entries(raw).flatMap(([name, value]): Field[] => {
    if (Object.hasOwn(parsed, name)) return dropped(value, parsed[name], [...path, name]);
    return isEmpty(value) ? [] : [[[...path, name], value]];
  });
}

function asFact([path, value]: Field): Fact {
  const text = JSON.stringify(value, (name, part) => {
    const at = [...path, name].filter(Boolean);
    return at.some((_key, end) => isSecretPath(at.slice(0, end + 1))) ||
      /^(env|headers)$/.test(at.at(-2) ?? '')
      ? MASK
      : part;
  });
  return [nameOf(path.join('.').replace(/^request\./, '')), visible(clip(text, 500))];
}

/** Turns a gateway's records into requests. `describe` gives nothing for one that needs no person. */
export function requestsFrom<T>(
  records: unknown,
  { read, irrelevant }: Fields<T>,
  describe: (record: T) => Request | undefined,
): Request[] {
  const isIgnored = (path: Path): boolean =>
    Object.values(irrelevant).some((paths) => paths.includes(path.join('.')));
  return list.parse(records).flatMap((raw) => {
    const record = read.parse(raw);
    const request = describe(record);
    const unknown = dropped(raw as Json, record, []).filter(([path]) => !isIgnored(path));
    if (!request || !unknown.length) return request ?? [];
    const facts = unknown.slice(0, MOST_UNKNOWN).map(asFact);
    const reason = t('It has fields that this Clawtray does not know: {names}.', {
      names: facts.map(([name]) => name).join(', ') + (unknown.length > MOST_UNKNOWN ? ', …' : ''),
    });
    return { ...request, facts: [...request.facts, ...facts], review: reviewFor(request.review, reason) };
  });
}
