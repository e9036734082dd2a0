// What is amiss. The icon, the menu, notifications, the Status page and `clawtray status` all show one list of these.
import type { Button, Command, GatewayCommand, OpenCommand } from './commands.ts';
import { t } from './i18n.ts';
import type { Route } from './pages.ts';

/** `down`: the assistant cannot work. `attention`: it needs a person. `advice`: it is only listed. */
export type Severity = 'down' | 'attention' | 'advice';

export interface Problem<Offered extends Command = Command> {
  /** Scripts read it, so it is never renamed or translated. */
  id: string;
  severity: Severity;
  title: string;
  cause: string;
  /** The ids of the agents that it is about, unless it is about all. */
  agents?: string[];
  fix?: Button<Offered>;
  /** The other way out, as Revert is beside Keep. */
  alternative?: Button<Offered>;
  /** What to do, for someone with only a terminal. Without it, `status` names the button of the fix. */
  nextStep?: string;
  /** Where the window tells more. */
  route: Route;
  /** Without this it raises no notification. One is shown for each key, once that has lasted `afterMs`. */
  notice?: { key: string; afterMs?: number };
  /** It should pass by itself: a service is on its way up or down, or a source has not been read yet. */
  passing?: 'service' | 'first-look';
  /** Everything works, and the person is only asked to look. It marks the icon and leaves `ok` true. */
  forReview?: boolean;
  /** Advice that casts doubt on whether it works, and so is said in place of “All is well”. */
  headline?: boolean;
  /** The id of a running service that is shown as degraded while this lasts. */
  degrades?: string;
}

/** How long the gateway may fail to list something before that is announced. It stalls when it is busy. */
export const GATEWAY_PATIENCE_MS = 30_000;

/** Whether it keeps `clawtray status` from being ok. */
export const isFault = ({ severity, forReview }: Problem): boolean => severity !== 'advice' && !forReview;

/** Whether it marks the icon as down or as needing attention. */
export const needsPerson = ({ severity, passing }: Problem): boolean => severity !== 'advice' && !passing;

export const stepToRun = (command: string): string => t('Run “{command}”.', { command });
export const stepToRetry = (command: string): string =>
  t('Fix the error above, then run “{command}”.', { command });

/** A service on its way up or down says so in its own row, which every list of problems has beside it. */
export const isListed = ({ passing }: Problem): boolean => passing !== 'service';

export const buttonsOf = ({ fix, alternative }: Problem): Button[] =>
  [fix, alternative].filter((one) => one !== undefined);

/** A button for the command of that name, with no arguments unless they are given. */
export const button = <Name extends string, const Args extends object = Record<never, never>>(
  key: string,
  label: string,
  name: Name,
  args = {} as Args,
): Button<NoInfer<{ name: Name; args: Args }>> => ({ key, label, command: { name, args } });

export const reviewButton = (route: Route, key = 'review'): Button<OpenCommand> =>
  button(key, t('Review'), 'open', route);

export const restartGatewayFix = (): Pick<Problem<GatewayCommand>, 'fix' | 'nextStep'> => ({
  fix: button('restart', t('Restart'), 'service', { id: 'gateway', verb: 'restart' }),
  nextStep: stepToRun('clawtray restart gateway'),
});
