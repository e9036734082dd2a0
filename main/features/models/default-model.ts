// Makes a provider whose key is in the keychain the assistant's, once one of its models has answered.
//
// The gateway's own way, activating a saved profile, fails for a profile that holds a reference. It has another
// for a few providers. For the rest it is asked which model to begin with, and then to verify the config.
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { sleep } from '../../../common/tasks.ts';
import { isTree, valueAt, type Path } from '../../base/json.ts';
import { waitUntilApplied } from '../../openclaw/api/config.ts';
import { verifyModel } from '../../openclaw/api/models.ts';
import { detectProviders, type Activation, type WizardParams } from '../../openclaw/api/wizards.ts';
import type { Edit } from '../../openclaw/config/edit.ts';
import type { KeyPlace } from '../provider-keys.ts';
import type { KeyJob } from './direct-key.ts';
import { savedKind } from './offers.ts';
import { WizardFailure } from './wizard.ts';

export interface ModelJob extends KeyJob {
  /** One of this provider's that the person has chosen already. */
  kept: string | undefined;
  activate(params: WizardParams): Promise<Activation>;
}

/** A reload shows as applied before it has ended, and until it has, the gateway verifies nothing. */
const SETTLE_MS = 60_000;
const ATTEMPTS = 3;

/** Runs `task` with that value in the config. It stays only if `keep` is set and the task succeeds. */
async function withSetting<T>(
  { turn, config, editor }: ModelJob,
  [path, value]: Edit,
  keep: boolean,
  task: () => Promise<T>,
): Promise<T> {
  const before = config.reload().value;
  const isChange = valueAt(before, path) !== value;
  // Putting it back takes away the sections that were made for it, too.
  const made = path.findIndex((_, depth) => valueAt(before, path.slice(0, depth + 1)) === undefined);
  const top = made < 0 ? path : path.slice(0, made + 1);
  const putBack = async (): Promise<void> =>
    isChange ? editor.set(turn, [[top, valueAt(before, top)]]) : undefined;
  if (isChange) await editor.set(turn, [[path, value]]);
  const result = await task().catch((error) => putBack().then(() => Promise.reject(error)));
  if (!keep) await putBack();
  return result;
}

async function starterModel(job: ModelJob, place: KeyPlace): Promise<string> {
  if ('profileId' in place) {
    // It is named only for a profile that the config does not list.
    const unlisted: Edit = [['auth', 'profiles', place.profileId], undefined];
    const { candidates } = await withSetting(job, unlisted, false, () =>
      detectProviders(job.link, job.scope.agentId),
    );
    const found = candidates.find(({ kind }) => kind === savedKind(place.profileId));
    if (found) return found.modelRef;
  }
  throw new Error(t('OpenClaw names no model to begin with for this provider. Choose one in the dashboard.'));
}

/** The agent's own, and the one for all. */
export const modelPaths = (agentId: string): [Path, Path] => [
  ['agents', 'entries', agentId, 'model'],
  ['agents', 'defaults', 'model'],
];

function modelPath({ config, agentId, scope }: ModelJob): Path {
  const [own, usual] = modelPaths(agentId);
  const path = 'agentId' in scope || valueAt(config.value(), own) ? own : usual;
  return isTree(valueAt(config.value(), path)) ? [...path, 'primary'] : path;
}

class NotApplied extends Error {
  constructor() {
    super(t('The gateway has not applied the choice of model.'));
  }
}

async function verify(
  { link, agentId, signal }: ModelJob,
  path: Path,
  modelRef: string,
): Promise<Activation> {
  if (!(await waitUntilApplied(link, (config) => valueAt(config, path) === modelRef))) throw new NotApplied();
  for (const settledBy = Date.now() + SETTLE_MS; ; await sleep(2000)) {
    signal.throwIfAborted();
    const { ok, status, error } = await verifyModel(link, agentId);
    signal.throwIfAborted();
    if (ok) return { modelRef };
    if (!/not active yet/.test(error ?? ''))
      throw new WizardFailure(error ?? t('The gateway gives no reason.'), status ?? undefined);
    if (Date.now() > settledBy) throw new NotApplied();
  }
}

export async function makeDefault(job: ModelJob, place: KeyPlace): Promise<Activation> {
  try {
    return await job.activate({ kind: `${job.provider}-api-key`, modelRef: job.kept });
  } catch (error) {
    if (!/^invalid \S+ params/.test(messageOf(error))) throw error;
  }
  const model = job.kept ?? (await starterModel(job, place));
  const path = modelPath(job);
  // The gateway drops a reload that meets a plugin at work, and does not try again by itself.
  for (let attempt = 1; ; attempt++) {
    job.signal.throwIfAborted();
    try {
      return await withSetting(job, [path, model], true, () => verify(job, path, model));
    } catch (error) {
      if (!(error instanceof NotApplied) || attempt === ATTEMPTS) throw error;
      await sleep(1000);
    }
  }
}
