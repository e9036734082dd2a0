// The tables and columns of OpenClaw's that are used, what is asked of the helper that opens them, and what it tells.

/** The tables whose changes are followed. */
export const TABLES = {
  requests: 'channel_pairing_requests',
  senders: 'channel_pairing_allow_entries',
  approvals: 'exec_approvals_config',
  grants: 'operator_approval_standing_grants',
  devices: 'device_pairing_paired',
} as const;
export type Table = keyof typeof TABLES;

export const SENDER_COLUMNS = ['channel_key', 'account_id', 'entry'];
export const SENDER_TIME = 'updated_at';
export const APPROVALS_COLUMNS = ['config_key', 'raw_json'];

/** Every request for approval, of any kind. Its changes are not followed. */
export const REQUESTS = { table: 'operator_approvals', columns: ['kind', 'status'] };

/** The chat messages that were taken in. Its changes are not followed. */
export const INGRESS = {
  table: 'channel_ingress_events',
  columns: ['status', 'failed_at', 'failed_reason', 'claim_token', 'claim_owner', 'claimed_at', 'updated_at'],
};

/** Documents by key, for all agents. */
export const MACHINE_STATE = { table: 'config_machine_state', key: 'state_key', column: 'value_json' };

/** Where auth profiles are, in the state database and in each agent's own. */
export const AUTH_STORES = [
  { ...MACHINE_STATE, where: `${MACHINE_STATE.key} IN ('authProfiles.store', 'authProfiles.state')` },
  { table: 'auth_profile_store', column: 'store_json', where: '1' },
  { table: 'auth_profile_state', column: 'state_json', where: '1' },
];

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
  /** Makes dead letters of the chat messages that wait. */
  setAside?: true;
}

export interface Contents {
  /** Absent where their table is gone, or lacks a column that we read. */
  senders?: SenderRow[];
  /** The command policy and allowlists, without the token of their socket. Absent likewise. */
  approvals?: unknown;
  /** Whether the system agent waits for an approval. Absent likewise. */
  hasProposals?: boolean;
}

export interface Fault {
  kind: 'locked' | 'damaged' | 'layout' | 'other';
  words: string;
}

/** It has either the contents or a fault. */
export type Answer = {
  pages?: Record<Table, number[]>;
  contents?: Contents;
  setAside?: number;
  fault?: Fault;
};
