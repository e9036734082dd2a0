// Whose model is being chosen, and what it has now.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../../common/i18n.ts';
import type { ModelTarget } from '../../common/pages.ts';
import type { TargetView } from '../../main/features/models/target.ts';
import { call } from '../bridge.ts';
import { Action } from '../parts/controls.tsx';
import { useLoaded } from '../parts/hooks.ts';
import { Banner, Row } from '../parts/layout.tsx';

interface Props {
  target: ModelTarget | undefined;
  retarget(target: ModelTarget): void;
  session: number;
  /** Counts the fallbacks that were removed. */
  changes: number;
  changed(): void;
}

function reachOf({ agentId, role, users, inherits }: TargetView): string | undefined {
  if (!agentId)
    return users.length
      ? t('Used by {agents}.', { agents: users.join(', ') })
      : t('No agent uses this default, because each has its own setting.');
  if (!inherits) return undefined;
  return role === 'primary'
    ? t('This agent uses the default model. If you choose another, it keeps its current fallbacks.')
    : t('This agent uses the default fallbacks. A change here gives it its own list.');
}

/** No `Field`, whose draft would bring back another agent than the route names. */
function AgentChoice({ view, retarget }: { view: TargetView } & Pick<Props, 'retarget'>): VNode {
  const { agentId, role, agents } = view;
  const reach = reachOf(view);
  return (
    <label class="field">
      <span>{t('Apply to')}</span>
      <select
        value={agentId}
        onInput={({ currentTarget }) => retarget({ agentId: currentTarget.value, role })}
      >
        <option value="">{t('The default for all agents')}</option>
        {agents.map(({ id, name }) => (
          <option key={id} value={id}>
            {name}
          </option>
        ))}
      </select>
      {reach && <small>{reach}</small>}
    </label>
  );
}

export function ModelsInUse({ target, retarget, session, changes, changed }: Props): VNode | null {
  const inputs = [target?.agentId, target?.role, session, changes];
  // The list of providers below says why the gateway cannot be asked.
  const { value: view } = useLoaded(() => call('readModels', { target }), inputs);
  const [doubt, setDoubt] = useState<string>();
  if (!view) return null;
  const { agentId, role, agents, primary, fallbacks, inherits } = view;
  async function remove(model: string): Promise<void> {
    const { words, isSure } = await call('removeFallback', { agentId, model }).finally(changed);
    setDoubt(isSure ? undefined : words);
  }
  return (
    <>
      {(agents.length > 1 || !inherits || !view.users.length) && (
        <AgentChoice view={view} retarget={retarget} />
      )}
      {primary && (
        <p>
          {role === 'primary'
            ? t('The current model is {model}.', { model: primary })
            : fallbacks.length
              ? t('If {model} fails, these models are used, in this order:', { model: primary })
              : t('If {model} fails, there is no other model to answer.', { model: primary })}
        </p>
      )}
      {role === 'fallback' &&
        fallbacks.map(({ ref, label }) => (
          <Row key={`${agentId} ${ref}`} title={label}>
            <Action label={t('Remove')} run={() => remove(ref)} />
          </Row>
        ))}
      {doubt && <Banner tone="warning" text={doubt} />}
    </>
  );
}
