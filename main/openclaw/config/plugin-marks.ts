// The settings that installed plugins call sensitive. Their manifests are read, so no gateway is needed.
import { dirname, join, resolve } from 'node:path';
import { z } from 'zod';
import { expandHome } from '../../base/env.ts';
import { isFile, listFolder, readText } from '../../base/files.ts';
import { get, parseJson, type Path, type Tree } from '../../base/json.ts';
import { optionalObject } from '../api/shapes.ts';
import type { Profile } from './profile.ts';

const hints = z.record(z.string(), z.object({ sensitive: z.boolean().optional() }).catch({})).catch({});
const manifest = z.object({
  id: z.string(),
  uiHints: hints,
  channelConfigs: z.record(z.string(), z.object({ uiHints: hints })).catch({}),
  configContracts: optionalObject({
    secretInputs: z.object({ paths: z.array(z.object({ path: z.string() })) }),
  }),
});

const MANIFEST = 'openclaw.plugin.json';
const MOST_FOLDERS = 500;

const within = (folder: string): string[] => listFolder(folder).map((name) => join(folder, name));

const parsed = (file: string): Tree | undefined => parseJson(readText(file) ?? '') as Tree | undefined;

/** An npm project holds its plugin as a dependency. */
function packagesOf(project: string): string[] {
  const names = Object.keys(parsed(join(project, 'package.json'))?.dependencies ?? {});
  return names.map((name) => join(project, 'node_modules', name));
}

/** Of the plugins that do not come with OpenClaw. */
export function pluginFolders({ stateDir, home }: Profile, config: Tree): string[] {
  const named = [get(config, 'plugins.load.paths') ?? []]
    .flat()
    .slice(0, MOST_FOLDERS)
    .map((path) => resolve(stateDir, expandHome(String(path), home)));
  return [
    ...within(join(stateDir, 'extensions')),
    ...[join(stateDir, 'npm'), ...within(join(stateDir, 'npm', 'projects'))].flatMap(packagesOf),
    ...named.flatMap((path) => (/\.[cm]?[jt]s$/.test(path) ? dirname(path) : [path, ...within(path)])),
  ]
    .slice(0, MOST_FOLDERS)
    .filter((folder) => isFile(join(folder, MANIFEST)));
}

const pathOf = (dotted: string): Path => dotted.replaceAll('[]', '.*').split('.');
const sensitive = (all: z.output<typeof hints>): string[] =>
  Object.keys(all).filter((key) => all[key]!.sensitive);

export function pluginMarks(profile: Profile, config: Tree): Path[] {
  return pluginFolders(profile, config).flatMap((folder) => {
    const found = manifest.safeParse(parsed(join(folder, MANIFEST))).data;
    if (!found) return [];
    const inputs = found.configContracts?.secretInputs.paths.map(({ path }) => path) ?? [];
    const settings = ['plugins', 'entries', found.id, 'config'];
    return [
      ...[...sensitive(found.uiHints), ...inputs].map((key) => [...settings, ...pathOf(key)]),
      ...Object.entries(found.channelConfigs).flatMap(([id, { uiHints }]) =>
        sensitive(uiHints).flatMap((key) => [
          ['channels', id, ...pathOf(key)],
          ['channels', id, 'accounts', '*', ...pathOf(key)],
        ]),
      ),
    ];
  });
}
