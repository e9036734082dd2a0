// Lists OpenClaw's credentials, and moves them into the OS keychain and back.
import type { KeychainState } from '../../base/keychain.ts';
import type { ConfigEditor, ConfigHistory } from '../../openclaw/config/edit.ts';
import type { Deps, Feature } from '../feature.ts';
import { secretsCommands, type SecretsCommands } from './commands.ts';
import { secretsProblems } from './problems.ts';
import { createSecrets, type Secrets, type SecretsState } from './secrets.ts';

export interface SecretsDeps extends Deps<
  | 'env'
  | 'home'
  | 'host'
  | 'profile'
  | 'profileHome'
  | 'keychain'
  | 'alerts'
  | 'redactor'
  | 'config'
  | 'openclaw'
  | 'gateway'
  | 'services'
  | 'operations'
> {
  editor: ConfigEditor;
  history: ConfigHistory<'move'> & { state: { get(): { versions: { refs: string[] }[] } } };
}

export interface SecretsFeatureState {
  secrets: SecretsState;
  keychain: KeychainState;
}

export interface SecretsFeature
  extends
    Feature<SecretsFeatureState, SecretsCommands>,
    Pick<Secrets, 'set' | 'keys' | 'addTrier' | 'newGatewayToken' | 'whyGatewayMustWait'> {
  isMoving(): boolean;
}

export function secretsFeature(deps: SecretsDeps): SecretsFeature {
  const { config, keychain } = deps;
  const secrets = createSecrets(deps);
  const { state, set, keys, addTrier, newGatewayToken, whyGatewayMustWait } = secrets;
  return {
    state: { secrets: state, keychain: keychain.state },
    commands: secretsCommands(secrets),
    // A config that cannot be read is drift's to report.
    problems: () =>
      secretsProblems(config.get().problem ? null : state.get().problem, secrets.isResolverInDataFolder()),
    // A move has a journal, from which the next launch finishes or undoes it.
    stop() {},
    set,
    keys,
    addTrier,
    newGatewayToken,
    whyGatewayMustWait,
    isMoving: () => state.get().step !== null,
  };
}
