// What the files of this feature are handed.
import type { Context } from '../../base/context.ts';
import type { Tree } from '../../base/json.ts';
import type { OpenClaw } from '../../openclaw/command.ts';
import type { ConfigEditor } from '../../openclaw/config/edit.ts';
import type { LiveConfig } from '../../openclaw/config/live.ts';
import type { Profile } from '../../openclaw/config/profile.ts';
import type { Config } from '../../openclaw/config/read.ts';
import type { Scope } from '../../openclaw/config/resolve.ts';
import type { Gateway } from '../../openclaw/connection/gateway.ts';
import type { AuthStores } from './auth-store.ts';

/** What this feature needs of the encrypted config history. */
export interface Archive {
  state: { get(): { versions: { refs: string[] }[] } };
  keep(config: Config, reason: 'replaced' | 'backup'): string;
  pin(role: 'move', id: string | undefined): void;
  load(id: string): Promise<Config>;
  flush(): Promise<boolean>;
}

export interface SecretsInputs extends Context {
  profile: Profile;
  live: LiveConfig;
  editor: ConfigEditor;
  archive: Archive;
  openclaw: OpenClaw;
  gateway: Gateway;
}

export interface SecretsParts extends SecretsInputs {
  auth: AuthStores;
  /** Each with its agent. */
  agentFolders(): Map<string, string>;
  /** Installs the resolver, and gives its entry for `secrets.providers`. */
  provider(): Promise<Tree>;
  scope(config: Tree): Scope;
}
