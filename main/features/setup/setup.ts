// Installs a private OpenClaw, and writes a first config.
import { lstatSync } from 'node:fs';
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import type { Turn } from '../../../common/turn.ts';
import { writeAtomic } from '../../base/files.ts';
import { withValue, type Tree } from '../../base/json.ts';
import { privateFolderOf } from '../../openclaw/command.ts';
import { profileOf } from '../../openclaw/config/profile.ts';
import { refuseIfReadOnly } from '../../openclaw/config/read-only.ts';
import type { SetupDeps } from './index.ts';

export interface Setup {
  /** What an installation under way is doing. */
  progress: Watched<string | null>;
  install(): Promise<void>;
  createConfig(turn: Turn): Promise<void>;
  stop(): void;
}

export function createSetup({ env, home, host, config, openclaw, newGatewayToken }: SetupDeps): Setup {
  const progress = observable<string | null>(null);
  const stopped = new AbortController();
  return {
    progress,
    async install() {
      progress.set(t('Looking…'));
      try {
        const found = await openclaw.find(true);
        if (!('missing' in found)) return;
        if (found.named) throw new Error(found.problem);
        const { installPrivately } = await import('./private-install.ts');
        const job = { bundles: host.bundles, env, signal: stopped.signal, report: progress.set };
        await installPrivately(openclaw, { ...job, folder: privateFolderOf(home) }, found);
        const installed = await openclaw.find(true);
        if ('missing' in installed) throw new Error(installed.problem);
      } finally {
        progress.set(null);
      }
    },
    async createConfig(turn) {
      turn.require('config');
      const file = config.get().path;
      function refuseIfThere(): void {
        if (lstatSync(file, { throwIfNoEntry: false }))
          throw new Error(t('{file} exists already, and was left as it is.', { file }));
      }
      refuseIfThere();
      refuseIfReadOnly(env, profileOf(env), config.get());
      const first: Tree = { gateway: { mode: 'local', bind: 'loopback', auth: { mode: 'token' } } };
      const content = (await newGatewayToken()).reduce(
        (tree, edit) => withValue(tree, ...edit) as Tree,
        first,
      );
      refuseIfThere();
      writeAtomic(file, `${JSON.stringify(content, null, 2)}\n`);
      config.reload();
    },
    stop: () => stopped.abort(),
  };
}
