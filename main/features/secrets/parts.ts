// Where secrets lie, and the resolver that reads those in the keychain.
import type { Tree } from '../../base/json.ts';
import type { Scope } from '../../openclaw/config/resolve.ts';
import { variablesOf } from '../../openclaw/config/variables.ts';
import { agentFolders } from './agent-folders.ts';
import { authStores, type AuthStores } from './auth-store.ts';
import { lastingFolder } from './command-folder.ts';
import type { SecretsDeps } from './index.ts';
import { installResolver, realNode } from './launcher.ts';

export interface SecretsParts extends SecretsDeps {
  auth: AuthStores;
  /** Each with its agent. */
  agentFolders(): Map<string, string>;
  /** Installs the resolver, and gives its entry for `secrets.providers`. */
  provider(): Promise<Tree>;
  scope(config: Tree): Scope;
}

export function partsOf(deps: SecretsDeps): SecretsParts {
  const { env, home, host, profile, config, openclaw } = deps;
  const scope = (value: Tree): Scope => ({
    config: value,
    variables: variablesOf(env, profile, value),
    home: profile.home,
  });
  const folders = (): Map<string, string> => agentFolders(profile.stateDir, scope(config.value()));
  async function provider(): Promise<Tree> {
    const install = await openclaw.find();
    const found = 'node' in install ? install.node : undefined;
    // An AppImage's executable lies in a mount that goes away.
    const self = host.env.APPIMAGE ? undefined : process.execPath;
    const site = { bundles: host.bundles, self, node: found && (await realNode(found.path, env)) };
    // Scripts, and configs from earlier releases, name the one in the data folder.
    installResolver({ ...site, home }, profile.key);
    return installResolver({ ...site, home: lastingFolder(env) }, profile.key);
  }
  const auth = authStores(profile.stateDir, folders, host.bundles, openclaw);
  return { ...deps, auth, agentFolders: folders, provider, scope };
}
