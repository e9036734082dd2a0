// What works before a switch of release, and whether it still does afterwards.
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { nameOf } from '../../../common/text.ts';
import { canReadChannels } from '../../openclaw/api/channels.ts';
import { ifOffered } from '../../openclaw/api/errors.ts';
import {
  canReadHealth,
  canReadStatus,
  readActivity,
  readHealth,
  unresolvedSecretOwners,
} from '../../openclaw/api/gateway.ts';
import { isConnected, type Link } from '../../openclaw/connection/connection.ts';
import { isRelease } from '../../openclaw/release.ts';
import { isMigratingAtStartup } from '../../openclaw/startup-migration.ts';
import { Unsupported } from '../../runtime/resource.ts';
import type { Task, UpgradeParts } from './parts.ts';
import type { Vitals } from './record.ts';

const LOOK_MS = 1000;
const ASK_MS = 60_000;
const ATTEMPTS = 3;
const WORK_MS = 10 * 60_000;
/** As long as the supervisor gives a start. */
const BOOT_MS = 15 * 60_000;
/** From when it is up, for its channels to connect. */
const RECOVERY_MS = 90_000;
/** An account counts as connected from its start until its first refusal, and a gateway may fall over once it is up. */
const STEADY_MS = 5000;

const brokenPlugins = async (link: Link): Promise<string[]> =>
  (await readHealth(link, ASK_MS)).brokenPlugins.flatMap(({ id, isInUse }) => (isInUse ? id : []));

/** By `CHANNEL/ACCOUNT`: null for one that is connected, and otherwise why it is not. */
async function accountsOf({ channels, channelFaults }: UpgradeParts): Promise<Map<string, string | null>> {
  await channelFaults();
  const { channels: all, problem } = channels.get();
  if (problem) throw new Error(problem);
  return new Map(
    all.flatMap(({ id, accounts }) =>
      accounts.map(
        (one) => [`${id}/${one.id}`, one.state === 'connected' ? null : (one.reason ?? '')] as const,
      ),
    ),
  );
}

/** Waits until the gateway has no work in hand, and says what works then. */
export async function vitalsWhenIdle(parts: UpgradeParts, { signal, report }: Task): Promise<Vitals> {
  const { gateway, services, redactor } = parts;
  const { link } = gateway;

  async function whyBusy(): Promise<string | undefined> {
    const { state, owner, outage } = services.statusOf('gateway')!;
    const isOnItsWay = state === 'starting' || (state === 'running' && link.state.get().phase === 'waiting');
    if (isOnItsWay && owner && outage === null) return t('It is not ready yet.');
    // Without the method, the stop itself lets work finish.
    const now = await readActivity(link).catch(() => undefined);
    if (!now || now.safe) return undefined;
    return redactor.safeLine(now.blockers.map(({ message }) => message).join('; '), 200) || t('Working');
  }

  const deadline = performance.now() + WORK_MS;
  for (let work = await whyBusy(); work; work = await whyBusy()) {
    if (performance.now() > deadline)
      throw new Error(
        t(
          'The gateway is still busy after ten minutes ({work}). Try again later, or stop the gateway first.',
          { work },
        ),
      );
    report(t('Waiting for the gateway: {work}', { work }));
    await sleep(LOOK_MS, undefined, { signal });
  }
  const { state } = services.statusOf('gateway')!;
  /** An answer that is missing would turn its check off, so a gateway that takes requests has to give one. */
  async function ask<T>(isOffered: boolean, question: (link: Link) => Promise<T>): Promise<T | null> {
    if (!isConnected(link) || !isOffered) return null;
    for (let attempt = 1; ; attempt++) {
      try {
        return await question(link);
      } catch (error) {
        if (link.state.get().hindrance || error instanceof Unsupported) return null;
        if (attempt === ATTEMPTS)
          throw new Error(
            t(
              'The gateway did not report what currently works ({cause}), so Clawtray could not compare that after the update. Try again, or stop the gateway first.',
              { cause: redactor.safeError(error, 200) },
            ),
            { cause: error },
          );
        await sleep(LOOK_MS, undefined, { signal });
      }
    }
  }
  const [accounts, plugins, secrets] = await Promise.all([
    ask(canReadChannels(link), () => accountsOf(parts)),
    ask(canReadHealth(link), brokenPlugins),
    ask(canReadStatus(link), unresolvedSecretOwners),
  ]);
  return {
    wasStopped: state === 'stopped',
    wasShut: state === 'running' && (!isConnected(link) || link.state.get().hindrance?.kind === 'scopes'),
    accounts: [...(accounts ?? [])].flatMap(([key, fault]) => (fault === null ? key : [])),
    brokenPlugins: plugins,
    unresolvedSecrets: secrets,
  };
}

function incompatibilityOf({ channels }: UpgradeParts, account: string): string | undefined {
  const { rows } = channels.get().plugins;
  const row = rows.find((one) => one.incompatibility && one.channels.includes(account.split('/')[0]!));
  if (!row) return undefined;
  return t(
    'The {label} plugin is not compatible with that version. Wait for a compatible plugin, or turn the plugin off first. {cause}',
    { label: row.label, cause: row.incompatibility! },
  );
}

/** What worked before, and does not in the gateway that is up now. */
async function regressions(parts: UpgradeParts, before: Vitals, version: string): Promise<string[]> {
  const { link } = parts.gateway;
  const { phase, problem, hindrance, version: running = '' } = link.state.get();
  if (before.wasShut) return [];
  if (phase !== 'connected') return [problem ?? t('The gateway has not answered yet.')];
  // A correction may give the number of the release that it corrects.
  if (isRelease(running) && running.split('-')[0] !== version.split('-')[0])
    return [t('The running gateway is OpenClaw {running}.', { running })];
  if (hindrance)
    return [t('The gateway is not accepting requests from Clawtray ({kind}).', { kind: hindrance.kind })];
  const newly = async (known: string[] | null, ask: typeof brokenPlugins): Promise<string[]> =>
    known ? ((await ifOffered(ask(link))) ?? []).filter((name) => !known.includes(name)).map(nameOf) : [];
  // What this release does not tell cannot be held against it.
  const wereConnected = canReadChannels(link) ? before.accounts : [];
  const accounts = wereConnected.length ? await accountsOf(parts) : undefined;
  return [
    ...(await newly(before.unresolvedSecrets, unresolvedSecretOwners)).map((name) =>
      t('The secret for {name} can no longer be read.', { name }),
    ),
    ...(await newly(before.brokenPlugins, brokenPlugins)).map((name) =>
      t('The plugin {name} no longer loads.', { name }),
    ),
    ...wereConnected
      .filter((key) => accounts!.get(key) !== null)
      .map((key) =>
        t('{name} no longer connects. {cause}', {
          name: nameOf(key),
          cause: incompatibilityOf(parts, key) ?? accounts!.get(key) ?? '',
        }).trim(),
      ),
  ];
}

/** Waits until the gateway is up and does all that it did before, or is up and `needsMending`. Throws what it does not. */
export async function confirmVitals(
  parts: UpgradeParts,
  signal: AbortSignal,
  before: Vitals,
  version: string,
  needsMending = (): boolean => false,
): Promise<void> {
  let deadline = performance.now() + BOOT_MS;
  let good: { pid: number | null; since: number } | undefined;
  for (; ; await sleep(LOOK_MS, undefined, { signal })) {
    const { state, pid, reason, lastLines } = parts.services.statusOf('gateway')!;
    const down = t('The gateway did not start. {cause}', { cause: reason ?? lastLines.at(-1) ?? '' }).trim();
    if (state === 'stopped') throw new Error(t('The gateway was stopped.'));
    if (state === 'failed' || state === 'absent') throw new Error(down);
    const isUp = state === 'running';
    if (!isUp && isMigratingAtStartup(parts.profile.stateDir)) deadline = performance.now() + BOOT_MS;
    if (isUp && needsMending()) return;
    if (isUp) deadline = Math.min(deadline, performance.now() + RECOVERY_MS);
    const faults = isUp
      ? await regressions(parts, before, version).catch((error) => [messageOf(error)])
      : [down];
    const now = performance.now();
    good = faults.length ? undefined : good?.pid === pid ? good : { pid, since: now };
    if (good && now - good.since >= STEADY_MS) return;
    if (!good && now > deadline) throw new Error(faults.join(' '));
  }
}
