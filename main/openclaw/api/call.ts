// How a method or an event of the gateway is declared. The other files here are the only ones that do so.
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import type { Dispose } from '../../../common/observable.ts';
import type { Json } from '../../base/json.ts';
import { isConnected, type Link, type Wire } from '../connection/connection.ts';
import { isUnknownMethod, throwIfRefused, unsupported, whileCalling } from './errors.ts';

export interface MethodSpec<Reply = unknown, Param extends string = string> {
  name: string;
  /** The parameters that we may send. */
  params?: readonly Param[];
  /** Those that a release may not know. It then refuses the whole request, which is made again without them. */
  optional?: readonly Param[];
  /** What we read of the reply. Absent where a reply that is no error says it all, and the call gives nothing. */
  reply?: z.ZodType<Reply>;
  /** A reply with `ok: false` is a refusal. It is so anyway where nothing else of the reply is read. */
  mayRefuse?: boolean;
  timeoutMs?: number;
  /** The gateway leaves it out of its hello, so only a call tells whether it is there. */
  unlisted?: boolean;
}

export interface EventSpec<Payload = unknown> {
  names: readonly string[];
  payload?: z.ZodType<Payload>;
}

/** Features call some methods directly, so one that declares no parameter takes none. */
type Params<Name extends string> = [Name] extends [never] ? undefined : Partial<Record<Name, unknown>>;

export interface Method<Reply, Param extends string> {
  (link: Link, params?: Params<Param>, timeoutMs?: number): Promise<Reply>;
  /** Whether the connected gateway has it, or may have. */
  isOffered(link: Link): boolean;
  isAdvertised(link: Link): boolean;
}

/** All that has been declared, for holding against a release. */
export const DECLARED = { methods: [] as MethodSpec[], events: [] as EventSpec[] };

/** Every link is a wire. Its type hides that from features, so that they cannot call a method by its name. */
const wireOf = (link: Link): Wire => link as Link & Wire;

export function method<Reply = void, const Param extends string = never>(
  spec: MethodSpec<Reply, Param>,
): Method<Reply, Param> {
  DECLARED.methods.push(spec);
  const { name, optional = [], reply, unlisted, mayRefuse = !reply } = spec;

  async function send(wire: Wire, params: Record<string, unknown>, timeoutMs?: number): Promise<unknown> {
    try {
      return await wire.request(name, params, timeoutMs);
    } catch (error) {
      if (isUnknownMethod(error)) throw unsupported(name);
      const refused = optional.find(
        (param) => params[param] !== undefined && messageOf(error).includes(`unexpected property '${param}'`),
      );
      if (!refused) throw error;
      return send(wire, { ...params, [refused]: undefined }, timeoutMs);
    }
  }

  const isAdvertised = (link: Link): boolean => wireOf(link).has(name);
  const isOffered = unlisted ? isConnected : isAdvertised;
  const call = (link: Link, params = {}, timeoutMs = spec.timeoutMs): Promise<Reply> =>
    whileCalling(name, async () => {
      if (isConnected(link) && !isOffered(link)) throw unsupported(name);
      const answer = await send(wireOf(link), params, timeoutMs);
      if (mayRefuse) throwIfRefused(answer as Json);
      return reply?.parse(answer) as Reply;
    });
  return Object.assign(call, { isOffered, isAdvertised });
}

export type Subscribe<Payload> = (link: Link, listener: (payload: Payload) => void) => Dispose;

/** An event whose payload cannot be read is passed over. `isWanted` spares the parsing of those that come in floods. */
export function event<Payload>(
  spec: Required<EventSpec<Payload>>,
  isWanted: (payload: unknown) => boolean = () => true,
): Subscribe<Payload> {
  DECLARED.events.push(spec);
  return (link, listener) =>
    wireOf(link).onEvent((name, payload) => {
      const read = spec.names.includes(name) && isWanted(payload) && spec.payload.safeParse(payload);
      if (read && read.success) listener(read.data);
    });
}

/** Events that only say that something is worth reading again. */
export const hint = (...names: string[]): Subscribe<unknown> => event({ names, payload: z.unknown() });

/** For what the connection announces by itself, which is no event of the gateway's. */
export const ownEvent =
  (own: string): Subscribe<unknown> =>
  (link, listener) =>
    wireOf(link).onEvent((name) => name === own && listener(undefined));
