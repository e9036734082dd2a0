// What Clawtray asks of the helper that opens OpenClaw's state database, and what it is told.

/** The tables whose changes are followed. */
export const TABLES = {
  requests: 'channel_pairing_requests',
  senders: 'channel_pairing_allow_entries',
  approvals: 'exec_approvals_config',
  grants: 'operator_approval_standing_grants',
  devices: 'device_pairing_paired',
} as const;
export type Table = keyof typeof TABLES;

export interface SenderRow {
  channel: string;
  accountId: string;
  entry: string;
  /** OpenClaw rewrites it whenever anyone asks on that channel, so they were approved no later than this. */
  updatedAt?: number | null;
}

export interface Question {
  file: string;
  remove?: SenderRow;
}

export interface Contents {
  /** Absent where their table is gone, or lacks a column that we read. */
  senders?: SenderRow[];
  /** The command policy and allowlists, without the token of their socket. Absent likewise. */
  approvals?: unknown;
}

export interface Fault {
  kind: 'locked' | 'damaged' | 'layout' | 'other';
  words: string;
}

export type Answer = { pages?: Record<Table, number[]> } & ({ contents: Contents } | { fault: Fault });
