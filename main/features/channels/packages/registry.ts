// Asks the npm registry about a plugin through the npm that OpenClaw installs with, and so with its mirror, proxy and login.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import valid from 'semver/functions/valid.js';
import { z } from 'zod';
import { t } from '../../../../common/i18n.ts';
import { isFile, listFolder } from '../../../base/files.ts';
import { run, succeeded } from '../../../base/run.ts';
import type { OpenClaw } from '../../../openclaw/command.ts';
import { compareReleases, isStable, unmetNeed } from './fit.ts';
import { contentsOf, needsFields, parsedJson, type Contents } from './manifest.ts';

export interface Choice {
  /** The newest release that accepts the host, if any does. */
  best: string | undefined;
  /** The newest of all, if that one does not. */
  withheld: { version: string; needs: string } | null;
}

export interface Registry {
  choose(name: string, tag: string, host: string): Promise<Choice>;
  /** Downloads a release and reads its manifest. None of its code runs. */
  preview(spec: string): Promise<Contents>;
  stop(): void;
}

const release = z.object({
  version: z.string().refine((version) => valid(version) === version),
  openclaw: needsFields,
});
export type Release = z.output<typeof release>;

const refusal = z.object({ error: z.object({ code: z.string().optional(), summary: z.string() }) });
const QUIET = ['--json', '--fetch-retries=0', '--no-update-notifier'];

/** As OpenClaw's installer chooses: what the tag names, or else the newest stable release below that. */
export async function chooseRelease(
  view: (range: string) => Promise<Release[]>,
  tag: string,
  host: string,
): Promise<Choice> {
  const [tagged] = await view(tag);
  if (!tagged) throw new Error(t('The registry has no release under the tag “{tag}”.', { tag }));
  const { version } = tagged;
  const needs = unmetNeed(tagged.openclaw, host);
  if (!needs && (tag !== 'latest' || isStable(version))) return { best: version, withheld: null };
  const fitting = (await view(`<${version}`))
    .filter((older) => isStable(older.version) && !unmetNeed(older.openclaw, host))
    .map((older) => older.version);
  return { best: fitting.toSorted(compareReleases).at(-1), withheld: needs ? { version, needs } : null };
}

async function inNewFolder<T>(task: (folder: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'clawtray-plugin-'));
  return task(folder).finally(() => rm(folder, { recursive: true, force: true, maxRetries: 5 }));
}

export function npmRegistry(openclaw: OpenClaw): Registry {
  const stopped = new AbortController();
  const { signal } = stopped;

  async function npm(args: string[], spec: string): Promise<unknown> {
    const [{ env, cwd }, install] = await Promise.all([openclaw.launch([]), openclaw.find()]);
    const node = 'entry' in install ? install.node?.path : undefined;
    // On Windows npm is a batch file, which only a shell runs.
    const script = node && join(dirname(node), 'node_modules', 'npm', 'bin', 'npm-cli.js');
    const [command, ...first] = script && isFile(script) ? [node, script] : ['npm'];
    const [verb, ...rest] = args;
    const finished = await run(
      { command, args: [...first, verb!, spec, ...rest, ...QUIET], env, cwd },
      { signal, timeoutMs: verb === 'pack' ? 600_000 : 60_000 },
    );
    const reply = parsedJson(finished.stdout);
    const { code, summary } = refusal.safeParse(reply).data?.error ?? {};
    // A range that no release is in is refused like a package that is not there.
    if (code === 'E404' && summary?.startsWith('No match found for version')) return [];
    if (code === 'E404') throw new Error(t('The npm registry has no {name}.', { name: spec }));
    if (summary !== undefined)
      throw new Error(
        t(
          'The npm registry could not be asked ({cause}). Check the connection, or set a registry in ~/.npmrc.',
          {
            cause: code ?? summary,
          },
        ),
      );
    succeeded(finished);
    return reply ?? [];
  }

  async function preview(spec: string, folder: string): Promise<Contents> {
    await npm(['pack', '--ignore-scripts', `--pack-destination=${folder}`], spec);
    const { env } = await openclaw.launch([]);
    const read = async (file: string): Promise<unknown> => {
      const args = ['xzOf', `./${listFolder(folder)[0]}`, `package/${file}`];
      return parsedJson((await run({ command: 'tar', args, env, cwd: folder }, { signal })).stdout);
    };
    const contents = contentsOf(await read('openclaw.plugin.json'), await read('package.json'));
    if (!contents) throw new Error(t('{name} has no plugin manifest that can be read.', { name: spec }));
    return contents;
  }

  return {
    choose: (name, tag, host) =>
      inNewFolder((cache) => {
        // With its usual cache, npm gives its last answer for a registry that it cannot reach.
        const view = async (range: string): Promise<Release[]> =>
          [await npm(['view', 'name', 'version', 'openclaw', `--cache=${cache}`], `${name}@${range}`)]
            .flat()
            .flatMap((entry) => release.safeParse(entry).data ?? []);
        return chooseRelease(view, tag, host);
      }),
    preview: (spec) => inNewFolder((folder) => preview(spec, folder)),
    stop: () => stopped.abort(),
  };
}
