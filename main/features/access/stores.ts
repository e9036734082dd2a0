// Where this gateway keeps its approved senders and its exec approvals.
import { t } from '../../../common/i18n.ts';
import { listAgents } from '../../openclaw/api/agents.ts';
import { ifOffered } from '../../openclaw/api/errors.ts';
import {
  canGetExecApprovals,
  execApprovalsIn,
  getExecApprovals,
  type ExecApprovals,
} from '../../openclaw/api/exec-approvals.ts';
import { notConnected } from '../../openclaw/api/lists.ts';
import { credentialsFolder } from '../../openclaw/config/variables.ts';
import { isConnected } from '../../openclaw/connection/connection.ts';
import type { Contents, SenderRow } from '../../openclaw/database/contract.ts';
import { isInPostgres } from '../../openclaw/database/engine.ts';
import { isTooOld } from '../../openclaw/supported.ts';
import { Offline } from '../../runtime/resource.ts';
import type { AccessDeps } from './index.ts';
import type { AccessRecord } from './record.ts';

/**
 * Why the senders cannot be listed. `elsewhere`: the gateway is on another computer, or in a container behind a local
 * port. `server`: its state is in PostgreSQL. `layout`: its database has no table for them that we know.
 */
export type Unlisted = 'elsewhere' | 'server' | 'layout';

export interface GrantStores {
  /** Where WeChat's plugin keeps its list. */
  credentials(): string;
  /** Whether its state is out of our sight. */
  isElsewhere(): boolean;
  /** Whether the exec approvals have to be asked of the gateway. */
  asksForApprovals(): boolean;
  senders(): Promise<SenderRow[] | Unlisted>;
  /** Nothing where neither the database nor the gateway gives them. */
  approvals(): Promise<ExecApprovals | undefined>;
}

export function grantStoresOf(deps: AccessDeps, record: AccessRecord): GrantStores {
  const { env, profile, config, database } = deps;
  const { link } = deps.gateway;
  const isElsewhere = (): boolean => !database || (isConnected(link) && !database.isInUse());
  let lacksApprovals = false;

  async function contents(): Promise<Contents | Exclude<Unlisted, 'layout'>> {
    // Until the install has been found, its database could be that of a release which does not use it.
    if (database && !isConnected(link)) await deps.openclaw.find();
    if (isTooOld(deps.version()))
      throw new Offline(
        t(
          'This version of OpenClaw is too old for Clawtray to read its senders and command policy. Update OpenClaw.',
        ),
      );
    if (database && isInPostgres(config.value())) return 'server';
    // One that cannot be read is a problem whoever it belongs to.
    const stored = await database?.read();
    if (isElsewhere()) return 'elsewhere';
    if (!stored) throw notConnected();
    return stored;
  }

  /**
   * Asking for the exec approvals makes the gateway store an empty document if it has none. So it is not asked
   * while it says that every agent has full access, to which the approvals could add nothing.
   */
  async function isWorthAsking(): Promise<boolean> {
    const { sources, mayLackApprovals = !sources.includes('approvals') } = record.get();
    const { agents = [] } = mayLackApprovals ? await listAgents(link) : {};
    const isOpen = agents.length > 0 && agents.every(({ defaultPermissionMode: mode }) => mode === 'full');
    if (isOpen !== record.get().mayLackApprovals) record.patch({ mayLackApprovals: isOpen });
    return !isOpen;
  }

  return {
    credentials: () => credentialsFolder(env, profile, config.value()),
    isElsewhere,
    asksForApprovals: () => isElsewhere() || lacksApprovals,
    async senders() {
      const found = await contents();
      return typeof found === 'string' ? found : (found.senders ?? 'layout');
    },
    async approvals() {
      const found = await contents();
      const stored = typeof found === 'string' ? undefined : found.approvals;
      lacksApprovals = stored === undefined;
      if (!lacksApprovals) return execApprovalsIn(stored);
      if (!isConnected(link)) throw notConnected();
      if (canGetExecApprovals(link) && !(await isWorthAsking())) return execApprovalsIn({});
      return ifOffered(getExecApprovals(link));
    },
  };
}
