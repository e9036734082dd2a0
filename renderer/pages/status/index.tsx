// Does it work? The problems first, then the assistant, the services, advice and providers.
import type { VNode } from 'preact';
import type { Problem } from '../../../common/problems.ts';
import type { PageProps } from '../../parts/layout.tsx';
import { AssistantSection } from './assistant.tsx';
import { ProblemList } from './problems.tsx';
import { ServiceRow } from './service-row.tsx';
import { UsageSection } from './usage.tsx';

const comesFirst = ({ severity, headline }: Problem): boolean => severity !== 'advice' || headline === true;

export function StatusPage({ state, go }: PageProps): VNode {
  return (
    <>
      <ProblemList state={state} go={go} only={comesFirst} />
      <AssistantSection state={state} />
      <div class="card list">
        {state.services.map((service) => (
          <ServiceRow key={service.id} service={service} />
        ))}
      </div>
      <ProblemList state={state} go={go} only={(problem) => !comesFirst(problem)} />
      <UsageSection state={state} />
    </>
  );
}
