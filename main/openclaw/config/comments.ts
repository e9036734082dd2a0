// Carries comments from one version of the config to another, through its included files.
import { attempt } from '../../../common/errors.ts';
import { sameJson, startsWith, type Path } from '../../base/json.ts';
import { withCommentsOf, withoutLeftovers, type CarryOptions } from '../../base/json5-comments.ts';
import { configOf, type Config } from './read.ts';

const textsOf = ({ files }: Config): Map<string, string> =>
  new Map([...files].map(([path, file]) => [path, file?.bytes.toString() ?? '']));

/** A comment may be a stranger's text, so the result counts only if it means the same. */
function withTexts(config: Config, texts: Map<string, string>): Config {
  const files = new Map(
    [...config.files].map(([path, file]) => [path, { ...file!, bytes: Buffer.from(texts.get(path)!) }]),
  );
  const next = configOf(config.path, files);
  return next.revision !== config.revision && sameJson(next.value, config.value) ? next : config;
}

function pathsBetween(own: Path, other: Path): [Path, Path] | undefined {
  if (startsWith(other, own)) return [other.slice(own.length), []];
  return startsWith(own, other) ? [[], own.slice(other.length)] : undefined;
}

/** `config` with each comment of `source` that is about something it has. */
export function withCommentsFrom(config: Config, source: Config, sourceIs: CarryOptions['sourceIs']): Config {
  if (config.problem || source.problem) return config;
  const [texts, theirs] = [textsOf(config), textsOf(source)];
  const carry = (file: string, from: string, options: CarryOptions): unknown =>
    attempt(() => texts.set(file, withCommentsOf(texts.get(file)!, theirs.get(from)!, options)));
  for (const file of texts.keys()) if (theirs.has(file)) carry(file, file, { sourceIs });

  // What one has in an included file, the other may have written out.
  const skips = (comment: string): boolean => [...texts.values()].some((text) => text.includes(comment));
  for (const other of source.mounts) {
    for (const own of config.mounts.filter(({ file }) => !theirs.has(file) || !texts.has(other.file))) {
      const paths = pathsBetween(own.at, other.at);
      if (paths) carry(own.file, other.file, { paths, skips });
    }
  }
  return withTexts(config, texts);
}

/** `edited` without the comments that in `earlier` were about something that is gone, unless `current` has them. */
export function withoutDeletedComments(edited: Config, earlier: Config, current: Config): Config {
  const [texts, before, now] = [textsOf(edited), textsOf(earlier), textsOf(current)];
  for (const [file, text] of texts) {
    const keeps = (comment: string): boolean => Boolean(now.get(file)?.includes(comment));
    texts.set(file, withoutLeftovers(text, before.get(file) ?? text, keeps));
  }
  return withTexts(edited, texts);
}
