// What happened to the config's files, as opposed to the settings in them.
import { t } from '../../../common/i18n.ts';
import type { Json, Tree } from '../../base/json.ts';
import type { Config } from '../../openclaw/config/read.ts';
import { NO_ANNOTATION, type Change } from './changes.ts';

const READABLE_BY_OTHERS = 0o066;

const exposedFiles = (modes: Record<string, number>, { files }: Config): string[] =>
  [...files]
    .filter(([path, file]) => file && file.mode & READABLE_BY_OTHERS & ~(modes[path] ?? 0o666))
    .map(([path]) => path);

export function fileChanges(before: Tree, modes: Record<string, number>, config: Config): Change[] {
  const change = (
    path: string,
    sentence: string,
    from: string | null = null,
    to: string | null = null,
  ): Change => ({
    id: path,
    path,
    before: from,
    after: to,
    items: null,
    sentence,
    severity: 'critical',
    restart: false,
    revertible: true,
    ...NO_ANNOTATION,
  });
  if (config.problem) return [change('@file', config.problem.message)];
  const exposed = exposedFiles(modes, config);
  const changes = exposed
    .slice(0, 1)
    .map((file) =>
      change(
        '@file.mode',
        t('Other users of this computer can now read or write {file}.', { file: exposed.join(', ') }),
        modes[file]!.toString(8),
        config.files.get(file)!.mode.toString(8),
      ),
    );
  // By settings, not bytes: OpenClaw strips comments whenever it writes.
  const [was, is] = [before, config.value!].map(({ meta: _stamps, ...settings }) =>
    countSettings(settings),
  ) as [number, number];
  if (was >= 6 && is <= was / 2)
    changes.push(
      change('@file.size', t('The config lost half of its settings or more.'), String(was), String(is)),
    );
  return changes;
}

const countSettings = (value: Json): number =>
  typeof value === 'object' && value && !Array.isArray(value)
    ? Object.values(value).reduce<number>((sum, child) => sum + countSettings(child), 0)
    : 1;

/** Going back never changes a file's mode, except to undo its being opened to others since it had one of `modes`. */
export function withModes(
  files: Config['files'],
  current: Config,
  modes: Record<string, number>,
): Config['files'] {
  const exposed = exposedFiles(modes, current);
  const modeOf = (path: string): number | undefined =>
    exposed.includes(path) ? modes[path] : current.files.get(path)?.mode;
  return new Map(
    [...files].map(([path, file]) => [path, file && { ...file, mode: modeOf(path) ?? file.mode }]),
  );
}
