// One queue of everything that waits for the person's answer, and the history of what became of each.
import type { Granting, MakeOwner } from '../../../common/claims.ts';
import { disposeAll, observable } from '../../../common/observable.ts';
import type { ConfigEditor } from '../../openclaw/config/edit.ts';
import type { Deps, Feature } from '../feature.ts';
import { inboxCommands, type InboxCommands } from './commands.ts';
import { addGatewaySources } from './gateway-sources.ts';
import { openDecisionHistory } from './history.ts';
import { createInbox, type Inbox, type InboxState } from './inbox.ts';
import { endPauses } from './pause.ts';
import { inboxProblems } from './problems.ts';
import { localSenders, remoteSenders } from './senders.ts';

export interface InboxDeps extends Deps<
  | 'profileHome'
  | 'settings'
  | 'alerts'
  | 'redactor'
  | 'config'
  | 'gateway'
  | 'lists'
  | 'database'
  | 'services'
  | 'isGatewayServing'
> {
  editor: ConfigEditor;
  granting: Granting;
  makeOwner: MakeOwner;
}

export function inboxFeature(
  deps: InboxDeps,
): Feature<{ inbox: InboxState }, InboxCommands> & Pick<Inbox, 'addSource'> {
  const { gateway, settings, alerts, redactor, profileHome, database, granting } = deps;
  const decisions = openDecisionHistory(profileHome, alerts);
  const isGatewayStopped = observable(false);
  const unwatch = deps.services.state.watch(() =>
    isGatewayStopped.set(['stopped', 'failed'].includes(deps.services.statusOf('gateway')?.state ?? '')),
  );
  const inbox = createInbox(decisions, redactor, granting, isGatewayStopped);
  const senders = database ? localSenders(deps, database) : remoteSenders(gateway.link);
  const stopSources = addGatewaySources(deps, inbox, senders);
  const stopEndingPauses = endPauses(settings, alerts.warn);
  return {
    state: { inbox: inbox.state },
    commands: inboxCommands(deps, inbox, decisions),
    problems: () => inboxProblems(inbox.gaps(), deps.isGatewayServing()),
    stop: disposeAll(unwatch, stopEndingPauses, stopSources, inbox.stop, decisions.stop),
    addSource: inbox.addSource,
  };
}
