// One queue of everything that waits for the person's answer, and the history of what became of each.
import type { Granting } from '../../../common/claims.ts';
import type { ConfigEditor } from '../../openclaw/config/edit.ts';
import type { Feature, Sharing } from '../feature.ts';
import type { Given } from '../given.ts';
import { inboxCommands, type InboxCommands } from './commands.ts';
import { addGatewaySources } from './gateway-sources.ts';
import { openDecisionHistory } from './history.ts';
import { createInbox, type Inbox, type InboxState } from './inbox.ts';
import { endPauses } from './pause.ts';
import { inboxProblems } from './problems.ts';
import { localSenders, remoteSenders } from './senders.ts';

export interface InboxNeeds {
  editor: ConfigEditor;
  granting: Granting;
}

export function inboxFeature(
  given: Given,
  { editor, granting }: InboxNeeds,
): Feature<{ inbox: InboxState }, InboxCommands> & Sharing<{ addSource: Inbox['source'] }> {
  const { gateway, settings, alerts, redactor, profileHome, database } = given;
  const { link } = gateway;
  const decisions = openDecisionHistory(profileHome, alerts.warn);
  const inbox = createInbox(decisions.record, redactor, granting);
  const senders = database ? localSenders(given, database, editor) : remoteSenders(link);
  const stopSources = addGatewaySources(inbox, link, senders);
  const stopEndingPauses = endPauses(settings, alerts.warn);
  return {
    state: { inbox: inbox.state },
    commands: inboxCommands(given, inbox, decisions),
    problems: () => inboxProblems(inbox.gaps(), given.isGatewayServing()),
    stop() {
      stopEndingPauses();
      stopSources();
      inbox.stop();
      decisions.stop();
    },
    shared: { addSource: inbox.source },
  };
}
