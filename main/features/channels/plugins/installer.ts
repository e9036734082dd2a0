// Runs OpenClaw's plugin installer.
import { t } from '../../../../common/i18n.ts';
import { observable, type Observable } from '../../../../common/observable.ts';
import type { TurnRequest } from '../../../../common/turn.ts';
import { lastLines } from '../../../base/run.ts';
import { installPlugin, updatePlugin } from '../../../openclaw/cli/plugins.ts';
import type { WriteOptions } from '../../../openclaw/command.ts';
import { configTurn } from '../../../runtime/lock.ts';
import type { ChannelsDeps } from '../index.ts';

export interface Installer {
  /** The last thing that the work under way has said. */
  progress: Observable<string | null>;
  /** Shows the progress of `task`. Refuses if the config is read-only. */
  shown<T>(firstWords: string, task: () => Promise<T>): Promise<T>;
  /** Within `shown`, and only once the person has seen the plugin's capabilities: it accepts them. */
  install(id: string, spec: string, options: WriteOptions): Promise<void>;
  /** Likewise, in place of the installed release. */
  update(id: string, spec: string, options: WriteOptions): Promise<void>;
}

export const installingPlugin = (): TurnRequest => configTurn(t('A plugin is being installed.'));

export function createInstaller({ openclaw, editor, redactor }: ChannelsDeps): Installer {
  const progress = observable<string | null>(null);
  const onOutput = (text: string): void =>
    lastLines(text, 1).forEach((line) => progress.set(redactor.safeLine(line, 200)));
  const runner =
    (command: typeof installPlugin) =>
    (id: string, spec: string, options: WriteOptions): Promise<void> => {
      const written = [
        ['plugins', 'entries', id],
        ['plugins', 'installs', id],
        ['plugins', 'allow'],
      ];
      return editor.during(options.turn, written, () => command(openclaw, spec, { ...options, onOutput }));
    };
  return {
    progress,
    async shown(firstWords, task) {
      editor.refuseIfReadOnly();
      progress.set(firstWords);
      return task().finally(() => progress.set(null));
    },
    install: runner(installPlugin),
    update: runner(updatePlugin),
  };
}
