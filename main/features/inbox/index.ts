// One queue of everything that waits for the person's answer, and the history of what became of each.
import type { ConfigEditor } from '../../openclaw/config/edit.ts';
import type { Feature, Sharing } from '../feature.ts';
import type { Given } from '../given.ts';
import { inboxCommands, type InboxCommands } from './commands.ts';
import type { PairedDevice } from './device.ts';
import { addGatewaySources } from './gateway-sources.ts';
import { openDecisionHistory } from './history.ts';
import { createInbox, type Inbox, type InboxState } from './inbox.ts';
import { endPauses } from './pause.ts';
import { inboxProblems } from './problems.ts';
import { localSenders, remoteSenders } from './senders.ts';

export interface InboxFeatureState {
  inbox: InboxState;
  devices: PairedDevice[];
}

export function inboxFeature(
  given: Given,
  editor: ConfigEditor,
): Feature<InboxFeatureState, InboxCommands> & Sharing<{ addSource: Inbox['source'] }> {
  const { gateway, settings, alerts, redactor, profileHome, host } = given;
  const { link } = gateway;
  const decisions = openDecisionHistory(profileHome, alerts.warn);
  const inbox = createInbox(decisions.record, redactor);
  const senders =
    'target' in gateway
      ? remoteSenders(link)
      : localSenders(link, editor, { ...given, bundles: host.bundles, scratch: profileHome });
  const sources = addGatewaySources(inbox, link, senders);
  const stopEndingPauses = endPauses(settings, alerts.warn);
  return {
    state: { inbox: inbox.state, devices: sources.devices },
    commands: inboxCommands(given, inbox, decisions, sources),
    problems: () => inboxProblems(inbox.gaps(), given.isGatewayServing()),
    stop() {
      stopEndingPauses();
      sources.stop();
      inbox.stop();
      decisions.stop();
    },
    shared: { addSource: inbox.source },
  };
}
