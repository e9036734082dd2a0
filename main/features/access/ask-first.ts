// Tightens the command policy, and undoes that. It edits the exec approvals alone: they can only make the config
// stricter, apply at once, and can be changed on a gateway on another computer too.
import { t } from '../../../common/i18n.ts';
import { sameJson, valueAt, withValue, type Json, type Tree } from '../../base/json.ts';
import { editExecApprovals, type ExecApprovals } from '../../openclaw/api/exec-approvals.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import type { Accepted } from './grant.ts';
import { ORDERS, hostPolicyOf, policiesOf, stricter, type HostPolicy, type Policy } from './policy.ts';
import type { AccessRecord, PolicyEdit } from './record.ts';

export interface AskFirst {
  /** For those agents. `accepted` takes a loosening back to what the person had agreed to, which has no Undo. */
  tighten(config: Json, agents: string[], accepted?: Accepted): Promise<void>;
  undo(): Promise<void>;
}

function limitFor({ reviewer, wildcard, unknown }: Policy, accepted: Accepted = () => true): HostPolicy {
  return {
    security: accepted('some') ? 'allowlist' : 'deny',
    ask:
      reviewer || wildcard || unknown.some(([name]) => name.startsWith('tools.')) || !accepted('listed')
        ? 'always'
        : 'on-miss',
    askFallback: 'deny',
    autoAllowSkills: accepted('skills'),
  };
}

/** What every agent needs goes into the defaults, so that it holds for an agent that is added later. */
function editsFor(
  file: Tree,
  read: ExecApprovals,
  limits: Map<string, HostPolicy>,
  forAll: boolean,
): PolicyEdit[] {
  const edits = new Map<string, PolicyEdit>();
  for (const [agent, limit] of limits) {
    const host = hostPolicyOf(read, agent);
    for (const field of Object.keys(ORDERS) as (keyof HostPolicy)[]) {
      const after = stricter<Json>(ORDERS[field], host[field], limit[field]);
      if (after === host[field]) continue;
      const isCommon = forAll && [...limits.values()].every((other) => other[field] === after);
      const isOverridden = [agent, '*'].some((name) => read.agents.get(name)?.[field] != null);
      const path = isCommon && !isOverridden ? ['defaults', field] : ['agents', agent, field];
      edits.set(JSON.stringify(path), { path, before: valueAt(file, path), after });
    }
  }
  return [...edits.values()];
}

export function createAskFirst(link: Link, record: AccessRecord): AskFirst {
  return {
    async tighten(config, agents, accepted) {
      const { tightened } = record.get();
      await editExecApprovals(link, (file, read) => {
        const policies = policiesOf(config, read);
        const chosen = policies.filter(({ agent }) => agents.includes(agent));
        const limits = new Map(chosen.map((policy) => [policy.agent, limitFor(policy, accepted)]));
        const edits = editsFor(file, read, limits, chosen.length === policies.length);
        // First, so that a kill cannot cost the Undo. That checks whether they were made.
        if (edits.length && !accepted) record.patch({ tightened: edits });
        return edits.reduce((next, { path, after }) => withValue(next, path, after) as Tree, file);
      }).catch((error) => {
        record.patch({ tightened });
        throw error;
      });
    },
    async undo() {
      const edits = record.get().tightened;
      if (!edits.length) throw new Error(t('There is no change to the command policy to undo.'));
      await editExecApprovals(link, (file) => {
        if (!edits.every(({ path, after }) => sameJson(valueAt(file, path), after))) {
          record.patch({ tightened: [] });
          throw new Error(t('The command policy has changed again since then, so nothing was undone.'));
        }
        return edits.reduce((next, { path, before }) => withValue(next, path, before) as Tree, file);
      });
      record.patch({ tightened: [] });
    },
  };
}
