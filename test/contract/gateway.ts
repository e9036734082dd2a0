// What a running gateway has of the methods, parameters, events and fields that Clawtray uses.
import { messageOf } from '../../common/errors.ts';
import { clip } from '../../common/text.ts';
import { isUnknownMethod } from '../../main/openclaw/api/errors.ts';
import { DECLARED } from '../support/declared.ts';
import { compare } from './fields.ts';

/** A gateway refuses a request with a parameter that it does not know, so one with this does nothing. */
const PROBE = 'noSuchParameter';
/** It takes any parameters, and would restart. */
const NOT_PROBED = 'gateway.restart.request';

const refusalOf = (operator, name, params) =>
  operator.request(name, { ...params, [PROBE]: true }, { timeoutMs: 120_000 }).then(() => '', messageOf);

async function probeParams(operator, { name, params = [], optional = [] }, found) {
  const ours = [...params, ...optional];
  if (name === NOT_PROBED) return;
  const refusal = await refusalOf(operator, name, {});
  // One that does not check its parameters tells nothing of them.
  if (!refusal.includes(PROBE)) return;
  // Where it takes several forms, it names what each of them lacks.
  const demands = /anyOf|oneOf/.test(refusal) ? '' : refusal;
  for (const [, param] of demands.matchAll(/must have required property '(\w+)'/g))
    if (!ours.includes(param)) found.changed(`parameter ${name} ${param}`, 'is required, and is not sent');
  for (const param of ours)
    if (!(await refusalOf(operator, name, { [param]: null })).includes(`unexpected property '${param}'`))
      found.has(`parameter ${name} ${param}`);
}

export async function findMethods(operator, found) {
  const { methods, events = [] } = operator.hello.features;
  for (const spec of DECLARED.methods) {
    const isThere = spec.unlisted
      ? !isUnknownMethod(await refusalOf(operator, spec.name, {}))
      : methods.includes(spec.name);
    if (!isThere) continue;
    found.has(`method ${spec.name}`);
    if (spec.params || spec.optional) await probeParams(operator, spec, found);
  }
  for (const name of DECLARED.events.flatMap(({ names }) => names))
    if (events.includes(name)) found.has(`event ${name}`);
}

/** The fields of waiting requests that are neither shown nor known to be irrelevant. */
const unaccountedIn = (read) =>
  typeof read === 'object' && read
    ? (read.unknownFields?.map(([path]) => path.join('.')) ?? Object.values(read).flatMap(unaccountedIn))
    : [];

export function findFields(replies, events, found) {
  function hold(name, schema, value) {
    const { filled, misread } = compare(schema, value);
    for (const path of filled) if (/\w$/.test(path)) found.has(`field ${name} ${path}`);
    for (const [path, given] of misread)
      found.changed(`field ${name} ${path}`, `is ${clip(JSON.stringify(given) ?? 'missing', 60)}`);
    for (const path of unaccountedIn(schema.safeParse(value).data))
      found.changed(`field ${name} ${path}`, 'is new, so such a request opens for review');
  }
  for (const { name, reply } of DECLARED.methods)
    for (const value of (reply && replies[name]) ?? []) hold(name, reply, value);
  // An event has payloads of several kinds, and those that do not fit are not meant to be read.
  for (const { event, payload: value } of events)
    for (const { names, payload } of DECLARED.events)
      if (names.includes(event) && payload.safeParse(value).success) hold(`event:${event}`, payload, value);
}
