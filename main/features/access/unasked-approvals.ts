// Asking a gateway for its exec approvals makes it store an empty document if it has none. So one whose database
// cannot be read is asked only once something shows that it has them.
import { t } from '../../../common/i18n.ts';
import type { Json } from '../../base/json.ts';
import { listAgents } from '../../openclaw/api/agents.ts';
import { execApprovalsIn } from '../../openclaw/api/exec-approvals.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import type { Grant } from './grant.ts';
import { policiesOf } from './policy.ts';
import type { AccessRecord } from './record.ts';
import { placeholder } from './unknown.ts';

export interface UnaskedApprovals {
  isWorthAsking(): Promise<boolean>;
  /** A row, where the gateway was not asked and its config alone does not tell what may run. */
  rows(): Grant[];
  /** OpenClaw stores the document before it asks about a command. */
  commandAsked(): void;
}

export function watchForApprovals(
  link: Link,
  record: AccessRecord,
  config: () => Promise<Json>,
): UnaskedApprovals {
  if (!record.get().sources.includes('approvals')) record.patch({ mayLackApprovals: true });
  let isPartial = false;
  const found = (): void =>
    void (record.get().mayLackApprovals && record.patch({ mayLackApprovals: undefined }));
  return {
    commandAsked: found,
    async isWorthAsking() {
      isPartial = false;
      if (!record.get().mayLackApprovals) return true;
      const [{ agents }, value] = await Promise.all([listAgents(link), config()]);
      const policies = policiesOf(value, execApprovalsIn(null));
      const open = policies.filter(
        ({ security, ask, sandboxed }) => security === 'full' && ask === 'off' && !sandboxed,
      );
      // The gateway tells the mode that results from both. With `full`, the approvals can allow nothing more.
      if (open.some(({ agent }) => agents.find(({ id }) => id === agent)?.defaultPermissionMode !== 'full'))
        found();
      else isPartial = open.length < policies.length;
      return !record.get().mayLackApprovals;
    },
    rows() {
      if (!isPartial) return [];
      const why = t(
        'Asking the gateway for them would write to it. They are listed once a command has asked for approval.',
      );
      return [placeholder('command', 'allowlist', t('Always-allowed commands are not listed yet'), why)];
    },
  };
}
