// Notices what changes in OpenClaw's config, keeps its versions, and keeps or undoes a change.
import type { Watched } from '../../../common/observable.ts';
import { combine } from '../../base/combine.ts';
import type { Json } from '../../base/json.ts';
import type { ConfigEditor } from '../../openclaw/config/edit.ts';
import type { Deps, Feature } from '../feature.ts';
import { watchAnnotations, type DriftReport } from './annotations/report.ts';
import { driftCommands, type DriftCommands } from './commands.ts';
import { createDrift, type Drift } from './drift.ts';
import { openHistory, type History, type HistoryIndex } from './history.ts';
import { driftProblems, type Migrated } from './problems.ts';
import { rehearse, type Rehearse } from './rehearse.ts';
import { watchVerdict, type ConfigVerdict } from './verdict.ts';

export type DriftDeps = Deps<
  | 'env'
  | 'profile'
  | 'profileHome'
  | 'settings'
  | 'keychain'
  | 'alerts'
  | 'redactor'
  | 'config'
  | 'openclaw'
  | 'gateway'
  | 'services'
  | 'lock'
>;

export interface DriftFeatureState {
  drift: DriftReport;
  configVerdict: ConfigVerdict;
  history: HistoryIndex;
}

export interface DriftFeature extends Feature<DriftFeatureState, DriftCommands> {
  /** The only way for a feature to write the config. */
  editor: ConfigEditor;
  history: History;
  /** Await it before ending a gateway that is to start again. It rejects, with the cause, if that could not. */
  refuseRestart(): Promise<void>;
  /** The config as the person last accepted it. */
  reviewed: Watched<Json>;
  /** For an update of OpenClaw, which rewrites the config and may put it back. */
  review: Pick<Drift, 'state' | 'preview' | 'accept'> & {
    rehearse: Rehearse;
    attribute(migrated: Migrated | undefined): void;
  };
}

export function driftFeature(deps: DriftDeps): DriftFeature {
  const { config, gateway, services } = deps;
  const history = openHistory(deps);
  const drift = createDrift(deps, history);
  const annotations = watchAnnotations(deps, drift);
  const gatewayStatus = combine({ all: services.state }, () => services.statusOf('gateway'));
  const verdict = watchVerdict(deps, drift, history, 'target' in gateway ? undefined : gatewayStatus);
  let migrated: Migrated | undefined;
  return {
    state: { drift: annotations.state, configVerdict: verdict.state, history: history.state },
    commands: driftCommands(config, drift, verdict, annotations, history),
    problems: () =>
      deps.lock.frozen.get() ? [] : driftProblems(annotations.state.get(), verdict.state.get(), migrated),
    async stop() {
      verdict.stop();
      annotations.stop();
      await history.flush().catch(() => {});
    },
    editor: drift.editor,
    history,
    refuseRestart: verdict.refuseRestart,
    reviewed: {
      get: drift.reviewed,
      watch: (listener) => drift.state.watch(() => listener(drift.reviewed())),
    },
    review: {
      state: drift.state,
      preview: drift.preview,
      accept: drift.accept,
      rehearse: (migrate) => rehearse(deps, drift, migrate),
      attribute: (found) => void (migrated = found),
    },
  };
}
