// Notices what changes in OpenClaw's config, keeps its versions, and keeps or undoes a change.
import type { Watched } from '../../../common/observable.ts';
import { combine } from '../../base/combine.ts';
import type { ConfigEditor } from '../../openclaw/config/edit.ts';
import type { Feature, Sharing } from '../feature.ts';
import type { Given } from '../given.ts';
import { driftCommands, type DriftCommands } from './commands.ts';
import { createDrift, type Drift } from './drift.ts';
import { openHistory, type History, type HistoryIndex } from './history.ts';
import { watchOpinions, type DriftReport } from './opinions/opinions.ts';
import { driftProblems, type Migrated } from './problems.ts';
import { rehearse, type Rehearse } from './rehearse.ts';
import { watchVerdict, type ConfigVerdict } from './verdict.ts';

export interface DriftFeatureState {
  drift: DriftReport;
  configVerdict: ConfigVerdict;
  history: HistoryIndex;
}

export interface DriftShared {
  /** The only way for a feature to write the config. */
  editor: ConfigEditor;
  history: History;
  reviewed: Drift['reviewed'];
  /** Changes when what is reviewed may have. */
  reviews: Watched<unknown>;
  /** For an update of OpenClaw, which rewrites the config and may put it back. */
  drift: Pick<Drift, 'state' | 'hold' | 'preview' | 'accept'> & {
    rehearse: Rehearse;
    attribute(migrated: Migrated | undefined): void;
  };
}

export function driftFeature(given: Given): Feature<DriftFeatureState, DriftCommands> & Sharing<DriftShared> {
  const { profile, config, openclaw, gateway, services } = given;
  const history = openHistory(given, profile.configPath);
  const drift = createDrift(given, config, history);
  const opinions = watchOpinions({
    ...given,
    drift,
    live: config,
    link: gateway.link,
    isLocal: !('target' in gateway),
    mayAudit: given.env.CLAWTRAY_AUDIT !== 'off',
  });
  const gatewayStatus = combine({ all: services.state }, () => services.statusOf('gateway'));
  const verdict = watchVerdict(given, {
    live: config,
    history,
    drift,
    openclaw,
    link: gateway.link,
    gateway: 'target' in gateway ? undefined : gatewayStatus,
  });
  let migrated: Migrated | undefined;
  return {
    state: { drift: opinions.state, configVerdict: verdict.state, history: history.state },
    commands: driftCommands(config, drift, verdict, opinions),
    problems: () =>
      drift.isHeld() ? [] : driftProblems(opinions.state.get(), verdict.state.get(), migrated),
    async stop() {
      verdict.stop();
      opinions.stop();
      await history.flush().catch(() => {});
    },
    shared: {
      editor: drift.editor,
      history,
      reviewed: drift.reviewed,
      reviews: drift.state,
      drift: {
        ...drift,
        rehearse: (migrate) => rehearse(given, drift, migrate),
        attribute: (found) => void (migrated = found),
      },
    },
  };
}
