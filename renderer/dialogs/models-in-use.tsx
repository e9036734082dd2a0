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
      : t('Every agent has its own, so none uses this now.');
  if (!inherits) return undefined;
  return role === 'primary'
    ? t('It follows the default. With a model of its own, it keeps the fallbacks that it has now.')
    : t('It follows the default fallbacks. A change here gives it a list of its own.');
}

/** No `Field`, whose draft would bring back another agent than the route names. */
function AgentChoice({ view, retarget }: { view: TargetView } & Pick<Props, 'retarget'>): VNode {
  const { agentId, role, agents } = view;
  const reach = reachOf(view);
  return (
    <label class="field">
      <span>{t('For')}</span>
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
            ? t('It is {model} now.', { model: primary })
            : fallbacks.length
              ? t('When {model} fails, these get the conversation, in this order:', { model: primary })
              : t('When {model} fails, no other model answers.', { model: primary })}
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
