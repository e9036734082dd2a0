// What a click is about to grant, so that the grant is not taken for somebody else's when it appears.
import type { Origin } from './commands.ts';
import type { Turn } from './turn.ts';

export interface Peer {
  channel: string;
  accountId: string;
  senderId: string;
}

export interface Claim {
  subject: string;
  /** The most that it grants. Without this, whatever the subject turns out to allow. */
  powers?: string[];
}

export interface Click {
  origin: Origin;
  /** The id of the request that it answers. */
  request?: string;
  /** The command that it approves, as it was shown. */
  asked?: string;
}

/** How the features that grant something tell the one that keeps track. */
export interface Granting {
  /** Notes the name under which a sender asks. OpenClaw forgets it when it approves them. */
  asked(peer: Peer, name: string): void;
  /** Runs `task`. What it grants of the claims counts as the click's. */
  during<T>(claims: Claim[], click: Click, task: () => Promise<T>): Promise<T>;
  /** Runs `task`. The grants of those subjects that go, and those that depend on them, count as taken back by the click. */
  taking<T>(subjects: string[], click: Click, task: () => Promise<T>): Promise<T>;
}

/** Adds that entry to the command owners. It may resolve to something that the person needs to know. */
export type MakeOwner = (turn: Turn, entry: string, click: Click) => Promise<string | void>;

/** A list in the config may put the channel before an id, and Telegram's may be shortened to `tg`. */
export function withoutChannel(channel: string, entry: string): string {
  const [, prefix = '', rest] = /^([^:]*):(.*)$/s.exec(entry.trim()) ?? [];
  const isOwn = [channel.toLowerCase(), channel === 'telegram' && 'tg'].includes(prefix.toLowerCase());
  return isOwn ? withoutChannel(channel, rest!) : entry.trim();
}

/** OpenClaw stores a sender's id as their channel spells it, which may differ from the request in these ways. */
export const plainId = (channel: string, id: string): string =>
  withoutChannel(channel, id).toLowerCase().replace(/^[+@]/, '');

const subject = (...parts: string[]): string => JSON.stringify(parts);

export const SUBJECTS = {
  sender: ({ channel, accountId, senderId }: Peer): string =>
    subject('sender', channel.toLowerCase(), accountId.toLowerCase(), plainId(channel, senderId)),
  owner: (entry: string): string => subject('owner', entry.trim().toLowerCase()),
  device: (id: string): string => subject('device', id),
  node: (id: string): string => subject('node', id),
  job: (id: string): string => subject('job', id),
  /** A standing grant that answering that approval makes. */
  approval: (id: string): string => subject('approval', id),
  /** An allowlist entry, by its arguments' pattern, its whole pattern or the name of its program. */
  program: (agent: string, name: string): string => subject('program', agent, name),
  tool: (server: string, tool: string): string => subject('tool', server, tool),
  policy: subject('policy'),
  /** Whoever scans WeChat's login code. */
  scanner: subject('scanner'),
};

export const devicePowers = (roles: string[], scopes: string[]): string[] => [
  ...roles.map((role) => `role ${role}`),
  ...scopes.map((scope) => `scope ${scope}`),
];

export const nodePowers = (caps: string[], commands: string[]): string[] => [
  ...caps.map((cap) => `cap ${cap}`),
  ...commands.map((command) => `command ${command}`),
];
