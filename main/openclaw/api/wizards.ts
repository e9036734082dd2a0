// The gateway's wizards that connect a model provider, and what it finds to offer.
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import type { Link } from '../connection/connection.ts';
import { ofDefaultAgent } from './agents.ts';
import { method } from './call.ts';
import { setupOption } from './models.ts';
import { flag, listOf, optionalObject, text } from './shapes.ts';

export const detection = z.object({
  candidates: listOf(
    z.object({
      kind: z.string(),
      brandId: text,
      label: z.string(),
      detail: text,
      modelRef: z.string(),
      modelTarget: text,
    }),
  ),
  manualProviders: listOf(setupOption),
  authOptions: listOf(setupOption),
  prepareOptions: listOf(setupOption),
  configuredModel: text,
});
export type Detection = z.output<typeof detection>;

const step = z.object({
  id: z.string(),
  type: z.string(),
  title: text,
  message: text,
  externalUrl: text,
  // One that cannot be read hides what is typed.
  sensitive: z.boolean().nullish().catch(true),
  initialValue: z.unknown().optional(),
  options: listOf(z.object({ value: z.unknown(), label: z.string(), hint: text })),
  deviceCode: optionalObject({ code: z.string() }),
});
const progress = z.object({
  done: z.boolean(),
  status: text,
  error: text,
  step: step.nullish().catch(null),
  modelActivation: z.object({ modelRef: z.string(), gatewayRestartRequired: flag }).nullish(),
  activationRejection: optionalObject({ status: z.string() }),
});
export type WizardStep = z.output<typeof step>;
export type WizardProgress = z.output<typeof progress>;
export type Activation = WizardProgress['modelActivation'];

/** `activate` puts a key or a login that is there to use. `authenticate` signs in and chooses a model; `login` only signs in. */
export type WizardName = 'activate' | 'authenticate' | 'login';

export interface WizardParams {
  agentId?: string;
  kind?: string;
  authChoice?: string;
  apiKey?: string;
  modelRef?: string;
}

const ofStart = ['sessionId', 'agentId', 'authChoice'] as const;
const STARTS = {
  activate: method({
    name: 'openclaw.setup.activate.start',
    params: [...ofStart, 'kind', 'apiKey', 'modelRef'],
    timeoutMs: 60_000,
  }),
  authenticate: method({ name: 'openclaw.setup.auth.start', params: ofStart, timeoutMs: 60_000 }),
  login: method({ name: 'models.authLogin', params: ofStart, timeoutMs: 60_000 }),
};
const next = method({
  name: 'wizard.next',
  params: ['sessionId', 'answer'],
  reply: progress,
  // The gateway ends a login after 25 minutes.
  timeoutMs: 26 * 60_000,
});
const cancel = method({ name: 'wizard.cancel', params: ['sessionId'], optional: ['closeInput'] });
const detect = method({
  name: 'openclaw.setup.detect',
  params: ['agentId'],
  reply: detection,
  // The gateway looks for logins and local servers for up to 30 s.
  timeoutMs: 90_000,
});

export const hasWizard = (link: Link, name: WizardName): boolean => STARTS[name].isOffered(link);

/** With no agent, for the default one. */
export const detectProviders = (link: Link, agentId?: string): Promise<Detection> =>
  agentId ? detect(link, { agentId }) : ofDefaultAgent(link, (id) => detect(link, { agentId: id }));

export const startWizard = (
  link: Link,
  name: WizardName,
  sessionId: string,
  params: WizardParams,
): Promise<void> => STARTS[name](link, { ...params, sessionId });

/** Waits for the wizard's next step, or its end. */
export const advanceWizard = (
  link: Link,
  sessionId: string,
  answer?: { stepId: string; value: unknown },
): Promise<WizardProgress> => next(link, { sessionId, answer });

/** One that has begun to write refuses. `closeInput` then fails the question that it waits on. */
export const cancelWizard = (link: Link, sessionId: string, closeInput?: true): Promise<void> =>
  cancel(link, { sessionId, closeInput });

/** Resolves once it writes nothing more. The gateway forgets one that has ended. */
export const endWizard = (link: Link, sessionId: string): Promise<void> =>
  cancel(link, { sessionId, closeInput: true }, 120_000).catch((error) =>
    /not found/i.test(messageOf(error)) ? undefined : Promise.reject(error),
  );
