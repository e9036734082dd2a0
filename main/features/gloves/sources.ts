// Keeps the inbox up to date with the requests of gloves' command and daemon, and of its MCP servers.
import { dirname, join } from 'node:path';
import { disposeAll, watchPart } from '../../../common/observable.ts';
import type { Request } from '../../../common/request.ts';
import { homeOf } from '../../../native/environment.ts';
import { watchFiles } from '../../base/watch.ts';
import { createResource } from '../../runtime/resource.ts';
import type { WithCli } from './cli.ts';
import type { GlovesDeps } from './index.ts';
import { findGloves, type GlovesInstall } from './install.ts';
import { listMcpRequests, mcpFile } from './mcp-requests.ts';
import { foldersOf, mcpConfigs, usualStore } from './mcp-stores.ts';
import { readPolicy } from './policy.ts';
import { listAccessRequests, pendingFile } from './requests.ts';

export function addSources(
  { env, home, config, settings, profile, addSource }: GlovesDeps,
  install: () => GlovesInstall,
  cliOf: (install: GlovesInstall) => WithCli,
): { refresh(): void; stop(): void } {
  const configs = (): string[] => mcpConfigs(config.value(), env, profile);
  const policyFiles = ({ configFile }: GlovesInstall): string[] => (configFile ? [configFile] : []);

  /** A store outside gloves' root is under the rules nearest to it, or else under the root's. */
  function installFor(store: string): GlovesInstall {
    if (store === usualStore(install().root)) return install();
    const near = findGloves({ ...env, GLOVES_ROOT: dirname(store) }, settings.get(), profile.stateDir);
    return { ...near, configFile: near.configFile ?? install().configFile };
  }

  /** A list of its own for each kind of place, so that one that cannot be read hides no other's requests. */
  function source(list: (follow: (files: string[]) => void) => Request[]): [() => void, () => void] {
    const watcher = watchFiles(() => void requests.refresh(), 15);
    const requests = createResource({
      read: () => (install().binary ? list(watcher.follow) : (watcher.follow([]), [])),
    });
    addSource(requests);
    return [requests.refresh, watcher.close];
  }

  function listStore(store: string): Request[] {
    const found = installFor(store);
    return listMcpRequests(store, join(home, 'run'), cliOf(found), readPolicy(found.configFile));
  }

  /** A server that runs keeps its store, whatever then becomes of its config. */
  const seenStores = new Set<string>();

  const sources = [
    source((follow) => {
      const found = install();
      follow([pendingFile(found.root), ...policyFiles(found)]);
      return listAccessRequests(found.root, cliOf(found), readPolicy(found.configFile));
    }),
    source((follow) => {
      const store = usualStore(install().root);
      follow([mcpFile(store), ...policyFiles(install())]);
      return listStore(store);
    }),
    source((follow) => {
      let stores: string[] = [];
      try {
        for (const store of configs().flatMap((file) => foldersOf(file, homeOf(env))?.store ?? []))
          seenStores.add(store);
        if (!configs().length) seenStores.clear();
        stores = [...seenStores].filter((store) => store !== usualStore(install().root));
      } finally {
        follow([
          ...configs(),
          ...(configs().length ? profile.envFiles : []),
          ...stores.flatMap((store) => [mcpFile(store), ...policyFiles(installFor(store))]),
        ]);
      }
      return stores.flatMap(listStore);
    }),
  ];
  const refresh = (): void => sources.forEach(([reread]) => reread());
  const stopFollowing = watchPart(config, configs, refresh);
  return { refresh, stop: disposeAll(stopFollowing, ...sources.map(([, close]) => close)) };
}
