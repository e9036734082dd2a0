// The provider dialogs, which a route opens over whatever page it names.
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { agentModelRoute, chooseModelRoute, modelTargetOf, providerToRenew } from '../../common/pages.ts';
import type { PageProps } from '../parts/layout.tsx';
import { AttemptDialog } from './attempt.tsx';
import { ChooseProvider } from './choose-provider.tsx';

export function ProviderDialogs({ state: { attempt, gateway }, route, go }: PageProps): VNode {
  const renew = providerToRenew(route);
  const target = modelTargetOf(route);
  const isOpen = renew !== undefined || target !== undefined || route.focus === chooseModelRoute.focus;
  const isRemote = gateway.remote !== null;
  const close = (): void => go({ page: route.page });
  useEffect(() => {
    if (attempt?.phase === 'done' && isOpen) close();
  }, [attempt?.id, attempt?.phase]);
  return (
    <>
      {isOpen && (
        <ChooseProvider
          renew={renew}
          target={target}
          retarget={({ agentId, role }) => go({ ...agentModelRoute(agentId, role), page: route.page })}
          isRemote={isRemote}
          session={gateway.connection.session}
          close={close}
        />
      )}
      {attempt && <AttemptDialog key={attempt.id} attempt={attempt} isRemote={isRemote} />}
    </>
  );
}
