// Has a lived-in gateway give every reply that Clawtray reads, through the functions that Clawtray calls.
import { randomUUID } from 'node:crypto';
import * as approvals from '../../main/openclaw/api/approvals.ts';
import { hasInstructions, listAgents } from '../../main/openclaw/api/agents.ts';
import { listProcesses, listTasks } from '../../main/openclaw/api/background.ts';
import * as channels from '../../main/openclaw/api/channels.ts';
import * as config from '../../main/openclaw/api/config.ts';
import { listDevices, makeSetupCode } from '../../main/openclaw/api/devices.ts';
import { failureOf } from '../../main/openclaw/api/errors.ts';
import { getExecApprovals, listStandingGrants } from '../../main/openclaw/api/exec-approvals.ts';
import * as gateway from '../../main/openclaw/api/gateway.ts';
import { listJobRuns, listJobs, runJob } from '../../main/openclaw/api/jobs.ts';
import { readLedger, readMessageSteps } from '../../main/openclaw/api/ledgers.ts';
import { readLog } from '../../main/openclaw/api/log.ts';
import * as models from '../../main/openclaw/api/models.ts';
import { listNodes } from '../../main/openclaw/api/nodes.ts';
import { listConnectedApps, listIdPeople } from '../../main/openclaw/api/outside-access.ts';
import { inspectPlugin, listPlugins } from '../../main/openclaw/api/plugins.ts';
import { listPendingQuestions, readQuestion } from '../../main/openclaw/api/questions.ts';
import { approveSender, listWaitingSenders } from '../../main/openclaw/api/senders.ts';
import { lastAnswerIn, listAllSessions } from '../../main/openclaw/api/sessions.ts';
import { readTranscript } from '../../main/openclaw/api/transcript.ts';
import { readCosts, readQuotas } from '../../main/openclaw/api/usage.ts';
import { advanceWizard, detectProviders, startWizard } from '../../main/openclaw/api/wizards.ts';
import { Unsupported } from '../../main/runtime/resource.ts';
import { linkTo } from './clients.ts';

const MAIN = { key: 'agent:main:main', agentId: 'main' };
const BOT = { channel: 'telegram', accountId: 'default' };
const PROVIDER = { provider: 'standin', agentId: 'main' };

async function activateModel(link) {
  const id = randomUUID();
  await startWizard(link, 'activate', id, { kind: 'existing-model' });
  for (let now = await advanceWizard(link, id); !now.done;)
    now = await advanceWizard(link, id, { stepId: now.step.id, value: true });
}

/** They leave something of each kind waiting. */
const CALLS = [
  listAgents,
  listAllSessions,
  (link) => lastAnswerIn(link, MAIN),
  (link) => listProcesses(link, MAIN),
  gateway.readActivity,
  async (link) => (await listTasks(link))[0]?.stop(),
  async (link) => {
    const [{ record }] = (await approvals.listCommandApprovals(link)).rows;
    await approvals.resolveApproval(link, 'exec', record.id, 'deny');
    await approvals.readApproval(link, record.id);
  },
  (link) => approvals.listProposalApprovals(link, 'plugin'),
  (link) => approvals.listProposalApprovals(link, 'system-agent'),
  async (link) => readQuestion(link, (await listPendingQuestions(link)).rows[0].record.id),
  async (link) => approveSender(link, (await listWaitingSenders(link)).requests.rows[0].record, false),
  listDevices,
  (link) => makeSetupCode(link, 'limited'),
  listNodes,
  getExecApprovals,
  listStandingGrants,
  listIdPeople,
  listConnectedApps,
  async (link) => runJob(link, (await listJobs(link)).rows.find(({ name }) => name === 'Tidy').id),
  channels.readChannels,
  (link) => channels.stopAccount(link, BOT),
  (link) => channels.startAccount(link, BOT),
  async (link) => (await channels.startLogin(link, { ...BOT, channel: 'qrchat' }, false)).next(''),
  listPlugins,
  (link) => inspectPlugin(link, 'telegram'),
  models.listModels,
  (link) => models.probeProvider(link, { ...PROVIDER, timeoutMs: 60_000 }),
  (link) => models.verifyModel(link, 'main'),
  detectProviders,
  activateModel,
  readQuotas,
  (link) => readCosts(link, 2),
  config.readGatewayConfig,
  (link) => config.describeSetting(link, 'gateway.port'),
  (link) => gateway.readHealth(link, 60_000),
  gateway.unresolvedSecretOwners,
  gateway.readSystemInfo,
  gateway.readReleaseNews,
  (link) => readLog(link, {}),
  (link) => readLedger(link, 0),
  readMessageSteps,
  (link) => readTranscript(link, MAIN, 100),
  (link) => hasInstructions(link, 'main'),
  listJobRuns,
];

/** They change the config, or end the gateway. */
export const LAST_CALLS = [
  (link) => models.storeApiKey(link, { ...PROVIDER, provider: 'anthropic', apiKey: 'planted-stored-key' }),
  models.readAuthStatus,
  (link) => channels.logOutAccount(link, BOT),
  config.listConfigChanges,
  gateway.requestRestart,
];

/** On a busy computer the gateway gives up on a slow search, and says to try again. */
const patiently = (call, tries = 4) =>
  call().catch((error) =>
    tries > 1 && /try again/i.test(error.message) ? patiently(call, tries - 1) : Promise.reject(error),
  );

/** Adds to `replies`, a list for each method. Resolves to the failures, in words. A missing method is none. */
export async function exercise(operator, replies, calls = CALLS) {
  const link = linkTo(operator, (method, reply) => (replies[method] ??= []).push(reply));
  const failures = [];
  for (const call of calls)
    await patiently(() => call(link)).catch(
      (error) => error instanceof Unsupported || failures.push(failureOf(error)),
    );
  return failures;
}
