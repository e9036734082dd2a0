// What Clawtray watches or must be able to do, and whether the connected gateway offers a way.
import { t } from '../../../common/i18n.ts';
import { isConnected, type Link } from '../connection/connection.ts';
import { canListApprovals } from './approvals.ts';
import { hasProcesses, hasTasks } from './background.ts';
import { canReadChannels } from './channels.ts';
import { canListDevices } from './devices.ts';
import { canListStandingGrants } from './exec-approvals.ts';
import { canReadHealth } from './gateway.ts';
import { canListJobs } from './jobs.ts';
import { canListModels, canReadAuthStatus } from './models.ts';
import { canListNodes } from './nodes.ts';
import { canListQuestions } from './questions.ts';
import { canListWaitingSenders } from './senders.ts';
import { canAbortRuns, canListSessions } from './sessions.ts';
import { canReadCosts } from './usage.ts';

/** Each in words. What is done only on a click is not here, since the click itself says so. */
export function missingAbilities(link: Link): string[] {
  if (!isConnected(link)) return [];
  const abilities: [boolean, string][] = [
    [canListWaitingSenders(link), t('Show new senders who wait for approval')],
    [canListDevices(link), t('List devices and their pairing requests')],
    [canListNodes(link), t('List nodes, and what they offer')],
    [canListApprovals(link, 'exec'), t('Show commands that wait for approval')],
    [canListApprovals(link, 'plugin'), t('Show plugins’ requests for approval')],
    [canListApprovals(link, 'system-agent'), t('Show the system agent’s requests for approval')],
    [canListQuestions(link), t('Show agents’ questions')],
    [canListStandingGrants(link), t('List the commands that jobs may always run')],
    [canListJobs(link), t('List jobs, and notice one that fails')],
    [canListSessions(link), t('List conversations, and notice a run that fails')],
    [canAbortRuns(link), t('Abort a run')],
    [hasTasks(link) || hasProcesses(link), t('Stop commands that run in the background')],
    [canReadChannels(link), t('Notice when a chat account disconnects')],
    [canReadHealth(link), t('Notice a plugin that does not load')],
    [canListModels(link), t('Tell whether a model is configured')],
    [canReadAuthStatus(link), t('Notice a login that expires')],
    [canReadCosts(link), t('Read what has been spent')],
  ];
  return abilities.flatMap(([isOffered, words]) => (isOffered ? [] : words));
}
