// Why a gateway that we are connected to still does nothing for us, from its handshake and its refusals.
import { z } from 'zod';
import { clip, visible } from '../../../common/text.ts';
import { optionalObject } from '../api/shapes.ts';

export interface Hindrance {
  /** `scopes`: it grants us too little. `suspended`: a program has paused it. `database`: it cannot use its state. */
  kind: 'scopes' | 'suspended' | 'database';
  /** The missing scopes, or the gateway's own words. */
  detail: string;
}

export const SCOPES = [
  'operator.admin',
  'operator.read',
  'operator.write',
  'operator.pairing',
  'operator.approvals',
];

/** What SQLite says of a file that is damaged or cannot be written, and OpenClaw of one that is too new. A busy one passes. */
export const DATABASE_FAULT =
  /not a database|disk image is malformed|malformed database|disk I\/O error|database or disk is full|readonly database|unable to open database|no such table|newer schema version|schema\(s\) are newer|database is unreadable|SQLITE_(CORRUPT|NOTADB|FULL|IOERR|CANTOPEN)/i;

/** A phase that we do not know is none of these. A suspension still shows in the gateway's refusals. */
const SUSPENDED = ['preparing', 'draining', 'prepared'];
const phased = z.object({ phase: z.string() });
const greeting = z.object({
  auth: optionalObject({ scopes: z.array(z.string()) }),
  snapshot: optionalObject({ suspension: phased }),
});

export interface Hindrances {
  current(): Hindrance | undefined;
  greeted(hello: unknown): void;
  heard(event: string, payload: unknown): void;
  answered(method: string): void;
  refused(method: string, message: string, reason: string | undefined): void;
}

export function trackHindrances(): Hindrances {
  let missing: string[] = [];
  let suspended = false;
  /** By method. Only lists count, since each is asked for again until it works. */
  const failing = new Map<string, string>();
  const isList = (method: string): boolean => method.endsWith('.list');

  return {
    current() {
      const [words] = failing.values();
      if (missing.length) return { kind: 'scopes', detail: missing.join(', ') };
      if (suspended) return { kind: 'suspended', detail: '' };
      return words === undefined ? undefined : { kind: 'database', detail: words };
    },
    greeted(hello) {
      const { auth, snapshot } = greeting.parse(hello);
      const granted = auth?.scopes ?? SCOPES;
      missing = granted.includes('operator.admin') ? [] : SCOPES.filter((scope) => !granted.includes(scope));
      suspended = SUSPENDED.includes(snapshot?.suspension.phase ?? '');
      failing.clear();
    },
    heard(event, payload) {
      const phase = event === 'gateway.suspension' && phased.safeParse(payload).data?.phase;
      if (phase) suspended = SUSPENDED.includes(phase);
    },
    answered(method) {
      failing.delete(method);
      // The event that ends a suspension may have been dropped. Approvals are still listed during one.
      if (method === 'device.pair.list') suspended = false;
    },
    refused(method, message, reason) {
      const scope = /missing scope: ([\w.]{1,40})/.exec(message)?.[1];
      if (reason === 'gateway-suspending') suspended = true;
      else if (scope && isList(method)) missing = [...new Set([...missing, scope])];
      else if (isList(method) && DATABASE_FAULT.test(message))
        failing.set(method, clip(visible(message.replace(/^Error: |: code=\w+$/g, '')), 300));
    },
  };
}
