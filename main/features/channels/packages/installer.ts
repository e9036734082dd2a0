// Runs OpenClaw's plugin installer, for one plugin at a time.
import { t } from '../../../../common/i18n.ts';
import { observable, type Watched } from '../../../../common/observable.ts';
import { lastLines, safeLine } from '../../../../common/text.ts';
import { installPlugin, updatePlugin } from '../../../openclaw/cli/plugins.ts';
import type { OpenClaw } from '../../../openclaw/command.ts';
import type { ConfigEditor } from '../../../openclaw/config/edit.ts';

export interface Installer {
  /** The last thing that the work under way has said. */
  progress: Watched<string | null>;
  /** Refuses while other work is under way, or the config is read-only. */
  alone<T>(firstWords: string, task: (report: (text: string) => void) => Promise<T>): Promise<T>;
  /** Within `alone`, and only once the person has seen the plugin's capabilities: it accepts them. */
  install(id: string, spec: string): Promise<void>;
  /** Likewise, in place of the installed release. */
  update(id: string, spec: string): Promise<void>;
}

export function createInstaller(
  openclaw: OpenClaw,
  editor: ConfigEditor,
  redact: (text: string) => string,
): Installer {
  const progress = observable<string | null>(null);
  const onOutput = (text: string): void =>
    lastLines(text, 1).forEach((line) => progress.set(safeLine(line, redact, 200)));
  const runner =
    (command: typeof installPlugin) =>
    (id: string, spec: string): Promise<void> => {
      const written = [
        ['plugins', 'entries', id],
        ['plugins', 'installs', id],
        ['plugins', 'allow'],
      ];
      return editor.during(written, () => command(openclaw, spec, { onOutput }));
    };
  return {
    progress,
    async alone(firstWords, task) {
      if (progress.get() !== null) throw new Error(t('Another installation is under way.'));
      editor.refuseIfReadOnly();
      progress.set(firstWords);
      return task(progress.set).finally(() => progress.set(null));
    },
    install: runner(installPlugin),
    update: runner(updatePlugin),
  };
}
