// A dialog with a form: its fields, where an error is shown, and what becomes of what was typed.
import { createContext, type VNode } from 'preact';
import { useContext, useEffect, useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { FieldError } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { clip } from '../../common/text.ts';
import { noticeMoves } from './click-guard.ts';
import { draftOf, keepDraft } from './drafts.ts';
import { strayFailures, useTask } from './hooks.ts';
import { Failure, type Children } from './layout.tsx';

/** A form's values, by the names of its fields. */
export type Fields = Record<string, string>;

type Input = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

const inputsOf = (form: Element | null): Input[] => [
  ...(form?.querySelectorAll<Input>('.field [name]') ?? []),
];

/** Spaces around one line come from pasting. Around several they may be meant. */
const valueOf = (input: Input): string =>
  input instanceof HTMLTextAreaElement ? input.value : input.value.trim();

function readFields(form: HTMLFormElement): Fields {
  const inputs = inputsOf(form);
  const blank = inputs.find(({ required, value }) => required && !value.trim());
  if (blank) throw new FieldError(blank.name, t('This cannot be empty.'));
  return {
    ...(Object.fromEntries(new FormData(form)) as Fields),
    ...Object.fromEntries(inputs.map((input) => [input.name, valueOf(input)])),
  };
}

interface Refusal {
  name: string;
  text: string;
  error: FieldError;
}

/** An error that quotes more of a stray paste would push its field out of view. */
const LONGEST_QUOTE = 200;

/** The field that an error is about: by its name, the innermost part of a schema's path, or the value refused. */
function refusalIn(inputs: Input[], error: unknown): Refusal | undefined {
  if (!(error instanceof FieldError)) return undefined;
  const { field, message, cause } = error;
  const named = [field, ...field.split('.').toReversed()].flatMap((part) =>
    inputs.filter(({ name }) => name === part),
  );
  const holding = inputs.filter((input) => valueOf(input) === cause);
  const input = named[0] ?? (holding.length === 1 ? holding[0] : undefined);
  const text = message.startsWith(`${field}: `) ? message.slice(field.length + 2) : message;
  if (!input) return undefined;
  const typed = valueOf(input);
  return { name: input.name, text: text.replaceAll(typed, () => clip(typed, LONGEST_QUOTE)), error };
}

const FormContext = createContext<{ draft?: string; refusal?: Refusal }>({});

export interface DialogProps extends Children {
  title: string;
  /** Tells its draft from that of another dialog with the same title. */
  about?: string;
  close(): void;
  closeLabel?: string;
  /** The dialog closes when it succeeds, and shows the reason when it does not. */
  submit?: { label: string; run(fields: Fields): unknown; stay?: boolean };
}

/** What was typed is there again at the next opening, unless it was sent, cancelled by the button, or secret. */
export function Dialog({ title, about = '', close, closeLabel, submit, children }: DialogProps): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const { busy, error, thrown, start } = useTask(title);
  const id = useId();
  const draft = `dialog ${title} ${about}`;
  const refusal = refusalIn(inputsOf(dialog.current), thrown);
  useEffect(() => dialog.current?.showModal(), []);
  function send(event: Event): void {
    event.preventDefault();
    const form = event.currentTarget as HTMLFormElement;
    void start(async () => {
      await submit?.run(readFields(form));
      keepDraft(draft);
      strayFailures.set(strayFailures.get().filter(({ what }) => what !== title));
      if (!submit?.stay) dialog.current?.close();
    });
  }
  function leave(): void {
    if (!busy) keepDraft(draft);
    dialog.current?.close();
  }
  return (
    <dialog ref={dialog} aria-labelledby={id} onClose={close}>
      <form onSubmit={send} noValidate>
        <h2 id={id}>{title}</h2>
        <FormContext.Provider value={{ draft, refusal }}>{children}</FormContext.Provider>
        <div class="actions end">
          <Failure text={refusal ? null : error} />
          <button type="button" onClick={leave}>
            {closeLabel ?? (submit && !busy ? t('Cancel') : t('Close'))}
          </button>
          {submit && (
            <button class="primary" aria-busy={busy}>
              {submit.label}
            </button>
          )}
        </div>
      </form>
    </dialog>
  );
}

interface FieldProps {
  label: string;
  name: string;
  value?: string;
  hint?: string;
  secret?: boolean;
  required?: boolean;
  lines?: number;
  options?: [value: string, label: string][];
  /** For a field that appears in a dialog that is open already. */
  focused?: boolean;
  changed?(value: string): void;
}

/** An input of a dialog's form. It keeps what is typed while the page is drawn again. */
export function Field({
  label,
  name,
  value = '',
  hint,
  secret,
  required,
  lines,
  options,
  focused,
  changed,
}: FieldProps): VNode {
  const { draft, refusal } = useContext(FormContext);
  const initial = value || (options?.[0]?.[0] ?? '');
  // A draft is not laid over a value that has changed since.
  const slot = JSON.stringify([name, label, initial]);
  const drafted = (): Fields | undefined => (draft && !secret ? (draftOf(draft) ?? {}) : undefined);
  const [text, setText] = useState(() => {
    const kept = drafted()?.[slot] ?? initial;
    return !options || options.some(([choice]) => choice === kept) ? kept : initial;
  });
  useLayoutEffect(() => void (text !== initial && changed?.(text)), []);

  const box = useRef<HTMLDivElement>(null);
  const focus = (): void => inputsOf(box.current)[0]?.focus();
  useLayoutEffect(() => void (focused && focus()), []);

  const errorId = useId();
  const [edited, setEdited] = useState<FieldError>();
  const refused = refusal?.name === name && refusal.error !== edited ? refusal : undefined;
  useLayoutEffect(() => {
    if (!refused) return;
    focus();
    box.current?.scrollIntoView({ block: 'center' });
    noticeMoves();
  }, [refused?.error]);

  const shared = {
    name,
    required,
    value: text,
    autofocus: focused,
    'aria-invalid': Boolean(refused),
    'aria-describedby': refused && errorId,
    onInput(event: Event): void {
      const typed = (event.target as HTMLInputElement).value;
      const others = drafted();
      if (others) keepDraft(draft!, { ...others, [slot]: typed });
      setText(typed);
      setEdited(refusal?.error);
      changed?.(typed);
    },
  };
  return (
    <div ref={box} class="field-box">
      <label class="field">
        <span>{label}</span>
        {options ? (
          <select {...shared}>
            {options.map(([choice, words]) => (
              <option key={choice} value={choice}>
                {words}
              </option>
            ))}
          </select>
        ) : lines ? (
          <textarea {...shared} rows={lines} class={secret ? 'masked' : undefined} spellcheck={!secret} />
        ) : secret ? (
          <input {...shared} type="password" autocomplete="off" />
        ) : (
          <input {...shared} type="text" autocomplete="off" />
        )}
        {hint && <small>{hint}</small>}
      </label>
      <Failure id={errorId} text={refused?.text} />
    </div>
  );
}
