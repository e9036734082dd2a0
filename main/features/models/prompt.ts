// A wizard's step as the window shows it, and the window's answer as the wizard takes it.
import { isDeepStrictEqual } from 'node:util';
import { t } from '../../../common/i18n.ts';
import { clip, safeLine, visible, visibleLines } from '../../../common/text.ts';
import type { WizardStep } from '../../openclaw/api/wizards.ts';

export interface Prompt {
  id: string;
  type: 'progress' | 'note' | 'text' | 'confirm' | 'select' | 'multiselect';
  title: string | null;
  message: string;
  /** The host of a page to open in the browser. */
  site: string | null;
  /** To type on that page. */
  code: string | null;
  secret: boolean;
  /** Clawtray asks, so a secret goes straight to the keychain. */
  isOwn: boolean;
  initial: string;
  options: { label: string; hint: string | null; picked: boolean }[];
  /** Why the last answer was refused. */
  refusal: string | null;
}

export interface PromptAnswer {
  text?: string;
  /** Positions among the options. A confirmation's options are No and Yes. */
  picks?: number[];
}

const TYPES = ['progress', 'text', 'confirm', 'select', 'multiselect'] as const;
const MOST_OPTIONS = 500;

/** A remote gateway chooses it, so it must be a web page and not a file or another program. */
export function pageOf({ externalUrl }: WizardStep): URL | undefined {
  const url = externalUrl && URL.canParse(externalUrl) ? new URL(externalUrl) : undefined;
  const isNearby = url?.protocol === 'http:' && ['localhost', '127.0.0.1'].includes(url.hostname);
  return url?.protocol === 'https:' || isNearby ? url : undefined;
}

/** Not every plugin marks its prompt for a key as sensitive. */
export const asksForSecret = ({ type, sensitive, message }: WizardStep): boolean =>
  type === 'text' && (sensitive ?? /\b(key|token|secret|password)\b/i.test(message ?? ''));

const optionsOf = (step: WizardStep): WizardStep['options'] =>
  step.type === 'confirm'
    ? [
        { value: false, label: t('No') },
        { value: true, label: t('Yes') },
      ]
    : step.options.slice(0, MOST_OPTIONS);

export function promptOf(
  step: WizardStep & { isOwn?: boolean },
  refusal: string | null | undefined,
  redact: (text: string) => string,
): Prompt {
  const line = (text: string | null | undefined): string | null =>
    text ? safeLine(text, redact, 300) : null;
  const { initialValue: initial } = step;
  const secret = asksForSecret(step);
  const chosen = step.type === 'multiselect' && Array.isArray(initial) ? initial : [initial];
  return {
    id: step.id,
    type: TYPES.find((type) => type === step.type) ?? 'note',
    title: line(step.title),
    message: clip(visibleLines(redact(step.message ?? '')), 4000),
    site: pageOf(step)?.host ?? null,
    code: step.deviceCode ? clip(visible(step.deviceCode.code), 60) : null,
    secret,
    isOwn: step.isOwn ?? false,
    initial: typeof initial === 'string' && step.type === 'text' && !secret ? clip(initial, 2000) : '',
    options: optionsOf(step).map(({ value, label, hint }) => ({
      label: line(label) ?? '',
      hint: line(hint),
      picked: chosen.some((one) => isDeepStrictEqual(one, value)),
    })),
    refusal: line(refusal),
  };
}

export function valueOf(step: WizardStep, { text = '', picks = [] }: PromptAnswer): unknown {
  const values = optionsOf(step).flatMap(({ value }, index) => (picks.includes(index) ? [value] : []));
  if (step.type === 'multiselect') return values;
  if (step.type !== 'select' && step.type !== 'confirm') return step.type === 'text' ? text.trim() : null;
  if (values.length !== 1) throw new Error(t('Choose one.'));
  return values[0];
}
