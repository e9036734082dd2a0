// Does it work? The verdict, then the problems, the services, advice, the agents and their activity, the release and providers.
import type { VNode } from 'preact';
import { doctorRoute } from '../../../common/pages.ts';
import type { Problem } from '../../../common/problems.ts';
import { DoctorDialog } from '../../dialogs/doctor.tsx';
import type { PageProps } from '../../parts/layout.tsx';
import { ActivitySection } from './activity.tsx';
import { AgentsSection } from './agents.tsx';
import { AssistantSection } from './assistant.tsx';
import { ProblemList } from './problems.tsx';
import { ServiceRow } from './service-row.tsx';
import { UpgradeSection } from './upgrade.tsx';
import { UsageSection } from './usage.tsx';

const comesFirst = ({ severity, headline }: Problem): boolean => severity !== 'advice' || headline === true;

export function StatusPage({ state, route, go }: PageProps): VNode {
  return (
    <>
      <AssistantSection state={state} />
      <ProblemList state={state} go={go} only={comesFirst} />
      <div class="card list">
        {state.services.map((service) => (
          <ServiceRow key={service.id} service={service} go={go} />
        ))}
      </div>
      <ProblemList state={state} go={go} only={(problem) => !comesFirst(problem)} />
      <AgentsSection state={state} go={go} />
      <ActivitySection state={state} />
      <UpgradeSection state={state} />
      <UsageSection state={state} />
      {route.focus === doctorRoute.focus && (
        <DoctorDialog close={() => go({ page: 'status', focus: 'gateway' })} />
      )}
    </>
  );
}
