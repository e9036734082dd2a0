// The gateway as features see it, on this computer or another: a link, and how that stands.
import type { Watched } from '../../../common/observable.ts';
import type { AuthReport } from './auth-report.ts';
import type { ConnectionState, Link } from './connection.ts';

export interface GatewayState {
  connection: ConnectionState;
  auth: AuthReport;
  authMode: string;
  port: number | null;
  /** The address of a gateway on another computer. */
  remote: string | null;
}

export interface Gateway {
  state: Watched<GatewayState>;
  link: Link;
  /** Keeps a credential that cannot be read from the config; an empty one forgets it. */
  paste(credential: string): Promise<void>;
  /** Reads the credential again, and connects again if it differs or was refused. */
  refreshCredential(): Promise<void>;
  stop(): void;
}
