// Turns a gateway's rows into requests. A field that Clawtray does not know is shown as it came and sends the request
// to review, since it may say what is granted. A row that it cannot read is listed, and cannot be approved.
import { t } from '../../../common/i18n.ts';
import { MASK } from '../../../common/redact.ts';
import { reviewFor, type Fact, type Kind, type Request } from '../../../common/request.ts';
import { clip, nameOf, visible } from '../../../common/text.ts';
import { entriesOf, type Json } from '../../base/json.ts';
import type { Field, Pending } from '../../openclaw/api/request-fields.ts';
import type { UnknownRow } from '../../openclaw/api/shapes.ts';
import { agentNameIn } from '../../openclaw/config/agents.ts';
import { isSecretPath } from '../../openclaw/config/secret-keys.ts';

export interface Describer<T> {
  kind: Kind;
  /** Nothing for one that needs no person. */
  describe(record: T): Request | undefined;
  /** Absent where it takes more than the request's id. */
  deny?(id: string): Promise<void>;
}

const MOST_UNKNOWN = 20;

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

function withUnknownFields(request: Request, unknown: Field[]): Request {
  if (!unknown.length) return request;
  const facts = unknown.slice(0, MOST_UNKNOWN).map(asFact);
  const reason = t('This request has fields that Clawtray does not recognise: {names}.', {
    names: facts.map(([name]) => name).join(', ') + (unknown.length > MOST_UNKNOWN ? ', …' : ''),
  });
  return { ...request, facts: [...request.facts, ...facts], review: reviewFor(request.review, reason) };
}

function unknownRequest({ id, key, name, raw }: UnknownRow, { kind, deny }: Describer<never>): Request {
  const advice = t(
    'Clawtray cannot read this request, so it cannot be approved here. Answer it in OpenClaw’s dashboard.',
  );
  const fields = entriesOf(raw).flatMap(([field, value]): Field[] => {
    const inner = field === 'request' ? entriesOf(value) : [];
    return inner.length ? inner.map(([part, held]) => [[field, part], held]) : [[[field], value]];
  });
  return {
    kind,
    key: ['unknown', key],
    title: t('A request that Clawtray cannot read'),
    detail: nameOf(name),
    facts: fields.slice(0, MOST_UNKNOWN).map(asFact),
    expiresAt: null,
    review: advice,
    offers: { once: false },
    async decide({ verdict }) {
      if (verdict !== 'deny' || !id || !deny) throw new Error(advice);
      await deny(id);
    },
  };
}

export const requestsFrom = <T>({ rows, unknown }: Pending<T>, describer: Describer<T>): Request[] => [
  ...rows.flatMap(({ record, unknownFields }) => {
    const request = describer.describe(record);
    return request ? withUnknownFields(request, unknownFields) : [];
  }),
  ...unknown.map((row) => unknownRequest(row, describer)),
];

/** The agent that asks. `config` is null for a gateway elsewhere. */
export const askerName = (config: Json, agentId: string | null | undefined): string =>
  agentId ? nameOf(agentNameIn(config, agentId)) : t('An agent');
