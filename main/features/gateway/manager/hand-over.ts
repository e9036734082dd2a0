// Gives the gateway to the system's service manager, and takes it back. One that is cut off is done again.
import { join } from 'node:path';
import { z } from 'zod';
import { messageOf } from '../../../../common/errors.ts';
import { t } from '../../../../common/i18n.ts';
import type { Turn, TurnRequest } from '../../../../common/turn.ts';
import { storedValue } from '../../../base/stored.ts';
import { orderService } from '../../../openclaw/cli/gateway.ts';
import { usualProfile } from '../../../openclaw/config/profile.ts';
import { whyReadOnly } from '../../../openclaw/config/read-only.ts';
import { serviceFile } from '../../../openclaw/service-file.ts';
import { workerSchema, type Task } from '../../../runtime/operation.ts';
import type { GatewayDeps } from '../index.ts';

const journal = z.object({ verb: z.enum(['install', 'remove']), wasManaged: z.boolean() });
type HandOver = z.output<typeof journal>;
const record = z.object({ journal: journal.nullable(), worker: workerSchema });

export const handingOver = (): TurnRequest => ({
  reason: t('The gateway’s service is being installed or removed.'),
  exclusive: true,
});

function refuseIfImpossible({ services, env, profile }: GatewayDeps, verb: HandOver['verb']): void {
  if (verb === 'remove') {
    if (serviceFile(env, profile)) return;
    throw new Error(
      t('OpenClaw has not installed a service for the gateway, so there is nothing to remove.'),
    );
  }
  const { owner } = services.get('gateway').status.get();
  if (owner === 'service') throw new Error(t('The gateway already runs as a service.'));
  if (owner === 'external')
    throw new Error(
      t('The gateway was started outside Clawtray. Stop it where it was started, and try again.'),
    );
  const usual = usualProfile(env, profile);
  if (usual.configPath !== profile.configPath || usual.stateDir !== profile.stateDir)
    throw new Error(
      t(
        'OpenClaw can install a service only for {folder}, but this gateway keeps its data elsewhere. Nothing was changed.',
        { folder: usual.stateDir },
      ),
    );
}

export function createHandOver(deps: GatewayDeps): (turn: Turn, verb: HandOver['verb']) => Promise<void> {
  const { services, openclaw, env, profile, editor, alerts, emergencyStop } = deps;
  const file = storedValue(join(deps.profileHome, 'hand-over.json'), record, { journal: null }, alerts.warn);
  const hasService = (): boolean => serviceFile(env, profile) !== undefined;

  async function install(task: Task): Promise<void> {
    const order = (): Promise<void> => orderService(openclaw, 'install', hasService(), task);
    await services.get('gateway').stopOwn();
    // It may write a token into the config.
    await (whyReadOnly(env, profile, deps.config.get()) ? order() : editor.during(task.turn, [], order));
    if (!hasService())
      throw new Error(t('OpenClaw did not install the service. Run “openclaw gateway install” to see why.'));
  }

  async function remove(task: Task): Promise<void> {
    const gateway = services.get('gateway');
    await gateway.recheck();
    // Stopped on request first, so that its end is not announced as an outage.
    if (gateway.status.get().owner === 'service') await gateway.stop();
    if (hasService()) await orderService(openclaw, 'uninstall', false, task);
    await gateway.detach();
  }

  async function steps(task: Task, { verb, wasManaged }: HandOver): Promise<void> {
    let isStopped = false;
    const unwatch = emergencyStop.isHeld.watch((held) => (isStopped ||= held));
    try {
      await (verb === 'install' ? install : remove)(task);
    } finally {
      unwatch();
      // This finds the service, or without one starts the gateway as before.
      if (verb === 'install' || wasManaged) await services.get('gateway').start();
      if (isStopped) await emergencyStop.stop();
    }
  }

  const operation = deps.operations.add<HandOver>({
    id: 'service-hand-over-unfinished',
    turn: handingOver,
    file,
    journal: {
      get: () => ('target' in deps.gateway ? null : file.get().journal),
      set: (next) => file.update({ journal: next }),
    },
    async settle(task, open, failure) {
      // A failure has left the gateway running as before, and a service would start one that is to stay stopped.
      if (!failure && !emergencyStop.isHeld.get())
        await steps(task, open).catch((error) => alerts.warn(messageOf(error)));
    },
    describe: () => ({
      title: t('A change to the gateway’s service is unfinished'),
      route: { page: 'settings' },
    }),
  });

  return (turn, verb) => {
    refuseIfImpossible(deps, verb);
    const first = { verb, wasManaged: services.get('gateway').status.get().owner === 'service' };
    return operation.run(turn, first, (task) => steps(task, first));
  };
}
