// The one attempt to connect a provider that is under way, as the window shows it and answers it.
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import type { Finding } from '../../../common/wording/secrets.ts';
import { desktopOf } from '../../base/host.ts';
import type { WizardStep } from '../../openclaw/api/wizards.ts';
import type { ModelsDeps } from './index.ts';
import { asksForSecret, pageOf, promptOf, valueOf, type Prompt, type PromptAnswer } from './prompt.ts';
import type { Prompter } from './wizard.ts';

export interface AttemptState {
  id: number;
  /** The provider's name. */
  name: string;
  phase: 'working' | 'done' | 'failed';
  /** What it is doing, or how it ended. */
  message: string;
  prompt: Prompt | null;
  /** It is done, and has not been seen to work. */
  hasDoubt?: boolean;
}

export interface Dialogue extends Prompter {
  say(message: string): void;
  /** The secrets that the person has typed for OpenClaw's questions. */
  typed: string[];
}

export interface Attempts {
  state: Watched<AttemptState | null>;
  /** It stays so for a moment after a cancel. */
  isBusy: Watched<boolean>;
  /** Never fails: the state tells how it went. */
  run(name: string, task: (dialogue: Dialogue) => Promise<Finding>): Promise<void>;
  answer(promptId: string, answer: PromptAnswer): Promise<void>;
  /** Opens the page that the wizard last named. */
  openPage(): Promise<void>;
  /** Cancels it if it is under way, and forgets it otherwise. */
  close(): void;
}

/** Comes before any secret is taken. Without a keychain, a key would stay in OpenClaw's store in plain text. */
export async function requireKeychain({ gateway, keychain }: ModelsDeps): Promise<void> {
  if (!('target' in gateway)) await keychain.get('gateway', []);
}

export function createAttempts(deps: ModelsDeps): Attempts {
  const { host, redactor, alerts } = deps;
  const state = observable<AttemptState | null>(null);
  const isBusy = observable(false);
  let count = 0;
  let running: { cancel: AbortController; typed: string[] } | undefined;
  let asked: { step: WizardStep; resolve(value: unknown): void } | undefined;
  let page: string | undefined;
  const update = (fields: Partial<AttemptState>): void =>
    state.set(state.get() && { ...state.get()!, ...fields });
  const openPage = async (): Promise<void> => (page ? desktopOf(host).openUrl(page) : undefined);

  function show(step: WizardStep, refusal?: string | null): Promise<unknown> {
    const named = pageOf(step)?.href;
    if (named && named !== page) {
      page = named;
      // The prompt has a button for it too.
      openPage().catch(() => {});
    }
    update({ prompt: promptOf(step, refusal, redactor.redactKnown) });
    return new Promise((resolve) => (asked = { step, resolve }));
  }

  async function run(name: string, task: (dialogue: Dialogue) => Promise<Finding>): Promise<void> {
    const { cancel, typed } = (running = { cancel: new AbortController(), typed: [] as string[] });
    const { signal } = cancel;
    const say = (message: string): void => update({ message, prompt: null });
    isBusy.set(true);
    state.set({ id: ++count, name, phase: 'working', message: t('Starting…'), prompt: null });
    const [phase, { words, isSure }] = await task({ signal, typed, show, say }).then(
      (outcome) => ['done', outcome] as const,
      (error) => ['failed', { words: messageOf(error), isSure: true }] as const,
    );
    running = asked = page = undefined;
    const message = redactor.safeLine(words, 700);
    update({ phase, message, prompt: null, hasDoubt: !isSure });
    isBusy.set(false);
    if (phase === 'done') deps.checkIfFailing();
    // It was past the point of return, and the dialog is gone.
    if (signal.aborted && phase === 'done') alerts.raise(name, message, 'status', true);
  }

  return {
    state,
    isBusy,
    run,
    async answer(promptId, answer) {
      const question = asked;
      if (question?.step.id !== promptId) throw new Error(t('That question is no longer being asked.'));
      const value = valueOf(question.step, answer);
      if (value && asksForSecret(question.step)) {
        await requireKeychain(deps);
        redactor.remember(String(value));
        running?.typed.push(String(value));
      }
      if (asked === question) update({ message: t('Waiting for OpenClaw…'), prompt: null });
      question.resolve(value);
    },
    openPage,
    close() {
      running?.cancel.abort();
      state.set(null);
    },
  };
}
