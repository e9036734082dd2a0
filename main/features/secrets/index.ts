// Lists OpenClaw's credentials, and moves them into the OS keychain and back.
import type { KeychainState } from '../../base/keychain.ts';
import type { ConfigEditor } from '../../openclaw/config/edit.ts';
import type { Feature, Sharing } from '../feature.ts';
import type { Given } from '../given.ts';
import { secretsCommands, type SecretsCommands } from './commands.ts';
import type { Archive } from './parts.ts';
import { secretsProblems } from './problems.ts';
import { createSecrets, type Secrets, type SecretsState } from './secrets.ts';

export interface SecretsFeatureState {
  secrets: SecretsState;
  keychain: KeychainState;
}

export interface SecretsShared {
  setSecret: Secrets['set'];
  keys: Secrets['keys'];
  whyGatewayMustWait: Secrets['whyGatewayMustWait'];
  isMovingSecrets(): boolean;
}

export function secretsFeature(
  given: Given,
  { editor, history }: { editor: ConfigEditor; history: Archive },
): Feature<SecretsFeatureState, SecretsCommands> & Sharing<SecretsShared> {
  const { host, config, keychain } = given;
  const lastingExecutable = host.env.APPIMAGE ? undefined : process.execPath;
  const secrets = createSecrets(
    { ...given, live: config, editor, archive: history },
    host.bundles,
    lastingExecutable,
  );
  return {
    state: { secrets: secrets.state, keychain: keychain.state },
    commands: secretsCommands(secrets),
    // A config that cannot be read is drift's to report.
    problems: () => secretsProblems(config.get().problem ? null : secrets.state.get().problem),
    // A move has a journal, from which the next launch finishes or undoes it.
    stop() {},
    shared: {
      setSecret: secrets.set,
      keys: secrets.keys,
      whyGatewayMustWait: secrets.whyGatewayMustWait,
      isMovingSecrets: () => secrets.state.get().step !== null,
    },
  };
}
