// What happened to the config's files, as opposed to the settings in them.
import { t } from '../../../common/i18n.ts';
import { isTree, type Json, type Tree } from '../../base/json.ts';
import type { Config } from '../../openclaw/config/read.ts';
import { NO_ANNOTATION, type Change } from './changes.ts';

const READABLE_BY_OTHERS = 0o066;

const exposedFiles = (modes: Record<string, number>, { files }: Config): string[] =>
  [...files]
    .filter(([path, file]) => file && file.mode & READABLE_BY_OTHERS & ~(modes[path] ?? 0o666))
    .map(([path]) => path);

const fileChange = (path: string, sentence: string, before?: string, after?: string): Change => ({
  id: path,
  path,
  before: before ?? null,
  after: after ?? null,
  items: null,
  sentence,
  severity: 'critical',
  restart: false,
  revertible: true,
  ...NO_ANNOTATION,
});

export function fileChanges(before: Tree, modes: Record<string, number>, config: Config): Change[] {
  if (config.problem) return [fileChange('@file', config.problem.message)];
  const changes: Change[] = [];
  const exposed = exposedFiles(modes, config);
  const [file] = exposed;
  if (file) {
    const words = t('Other users of this computer can now read or write {file}.', {
      file: exposed.join(', '),
    });
    changes.push(
      fileChange('@file.mode', words, modes[file]!.toString(8), config.files.get(file)!.mode.toString(8)),
    );
  }
  // By settings, not bytes: OpenClaw strips comments whenever it writes.
  const sizeOf = ({ meta: _stamps, ...settings }: Tree): number => countSettings(settings);
  const [was, is] = [sizeOf(before), sizeOf(config.value!)];
  if (was >= 6 && is <= was / 2)
    changes.push(
      fileChange('@file.size', t('The config lost half of its settings or more.'), `${was}`, `${is}`),
    );
  return changes;
}

const countSettings = (value: Json): number =>
  isTree(value) ? Object.values(value).reduce<number>((sum, child) => sum + countSettings(child), 0) : 1;

/** Going back never changes a file's mode, except to undo its being opened to others since it had one of `modes`. */
export function withModes(
  files: Config['files'],
  current: Config,
  modes: Record<string, number> = {},
): Config['files'] {
  const exposed = exposedFiles(modes, current);
  const modeOf = (path: string): number | undefined =>
    exposed.includes(path) ? modes[path] : current.files.get(path)?.mode;
  return new Map(
    [...files].map(([path, file]) => [path, file && { ...file, mode: modeOf(path) ?? file.mode }]),
  );
}
