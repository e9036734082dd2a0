// Buttons, dialogs and inputs.
import type { VNode } from 'preact';
import { useEffect, useId, useRef, useState } from 'preact/hooks';
import { t } from '../../common/i18n.ts';
import { useTask } from './hooks.ts';
import { Failure, type Children } from './layout.tsx';

interface ActionProps {
  label: string;
  run(): unknown;
  primary?: boolean;
  /** Without a border, for the way out that few take. */
  quiet?: boolean;
  disabled?: boolean;
  /** A question to put first. */
  confirm?: string;
}

/** A button that shows when it is busy, and why it failed. */
export function Action({ label, run, primary, quiet, disabled, confirm }: ActionProps): VNode {
  const { busy, error, start } = useTask();
  const [asking, setAsking] = useState(false);
  return (
    <>
      <button
        type="button"
        class={primary ? 'primary' : quiet ? 'quiet' : ''}
        disabled={disabled}
        aria-busy={busy}
        onClick={() => (confirm ? setAsking(true) : start(run))}
      >
        {label}
      </button>
      <Failure text={error} />
      {asking && (
        <Dialog title={label} close={() => setAsking(false)} submit={{ label, run: () => void start(run) }}>
          <p>{confirm}</p>
        </Dialog>
      )}
    </>
  );
}

/** A form's values, by the names of its fields. */
export type Fields = Record<string, string>;

export const trimmed = (fields: Fields): Fields =>
  Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, value.trim()]));

interface DialogProps extends Children {
  title: string;
  close(): void;
  closeLabel?: string;
  /** The dialog closes when it succeeds, and shows the reason when it does not. */
  submit?: { label: string; run(fields: Fields): unknown; stay?: boolean };
}

export function Dialog({ title, close, closeLabel, submit, children }: DialogProps): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const { busy, error, start } = useTask();
  const id = useId();
  useEffect(() => dialog.current?.showModal(), []);
  function send(event: Event): void {
    event.preventDefault();
    const fields = Object.fromEntries(new FormData(event.currentTarget as HTMLFormElement)) as Fields;
    void start(async () => {
      await submit?.run(fields);
      if (!submit?.stay) dialog.current?.close();
    });
  }
  return (
    <dialog ref={dialog} aria-labelledby={id} onClose={close}>
      <form onSubmit={send}>
        <h2 id={id}>{title}</h2>
        {children}
        <Failure text={error} />
        <div class="actions end">
          <button type="button" onClick={() => dialog.current?.close()}>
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

interface OpensProps extends Pick<ActionProps, 'label' | 'primary'> {
  dialog(close: () => void): VNode;
}

/** A button that opens a dialog. */
export function Opens({ label, primary, dialog }: OpensProps): VNode {
  const [open, setOpen] = useState(false);
  return (
    <>
      <button type="button" class={primary ? 'primary' : ''} onClick={() => setOpen(true)}>
        {label}
      </button>
      {open && dialog(() => setOpen(false))}
    </>
  );
}

type OpensFormProps = Omit<OpensProps, 'dialog'> & Omit<DialogProps, 'close'>;

/** A button that opens its children in a dialog, for a form with no state of its own. */
export const OpensForm = ({ label, primary, ...dialog }: OpensFormProps): VNode => (
  <Opens label={label} primary={primary} dialog={(close) => <Dialog {...dialog} close={close} />} />
);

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
  const [text, setText] = useState(value || (options?.[0]?.[0] ?? ''));
  const shared = {
    name,
    required,
    value: text,
    ref: (input: HTMLElement | null) => void (focused && input?.focus()),
    onInput(event: Event): void {
      const typed = (event.target as HTMLInputElement).value;
      setText(typed);
      changed?.(typed);
    },
  };
  return (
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
  );
}

export function Toggle({
  label,
  hint,
  on,
  set,
}: {
  label: string;
  hint?: string;
  on: boolean;
  set(on: boolean): unknown;
}): VNode {
  const { error, start } = useTask();
  return (
    <label class="toggle">
      <input type="checkbox" checked={on} onChange={() => start(() => set(!on))} />
      <span>
        {label}
        {hint && <small>{hint}</small>}
        <Failure text={error} />
      </span>
    </label>
  );
}

interface OptionsProps {
  options: { label: string; hint?: string | null }[];
  /** Positions among the options. */
  picked: number[];
  set(picked: number[]): void;
  several?: boolean;
}

/** Radio buttons, or checkboxes for `several`, to put in a fieldset. */
export function Options({ options, picked, set, several }: OptionsProps): VNode {
  const name = useId();
  const toggled = (index: number): number[] =>
    picked.includes(index) ? picked.filter((other) => other !== index) : [...picked, index];
  return (
    <>
      {options.map((option, index) => (
        <label key={index} class="toggle">
          <input
            type={several ? 'checkbox' : 'radio'}
            name={name}
            checked={picked.includes(index)}
            onChange={() => set(several ? toggled(index) : [index])}
          />
          <span>
            {option.label}
            {option.hint && <small>{option.hint}</small>}
          </span>
        </label>
      ))}
    </>
  );
}

export const Choices = ({ label, ...options }: { label: string } & OptionsProps): VNode => (
  <fieldset class="choices">
    <legend>{label}</legend>
    <Options {...options} />
  </fieldset>
);
