// Buttons and choices, and with them the dialog and its fields.
import type { VNode } from 'preact';
import { useId, useState } from 'preact/hooks';
import { Dialog, type DialogProps } from './form.tsx';
import { useTask } from './hooks.ts';
import { Failure } from './layout.tsx';

export { Dialog, Field, type Fields } from './form.tsx';

interface ActionProps {
  label: string;
  run(): unknown;
  primary?: boolean;
  /** Without a border, for the way out that few take. */
  quiet?: boolean;
  disabled?: boolean;
  /** A question to put first. */
  confirm?: string;
  /** A dialog comes up once it has run. */
  opensDialog?: boolean;
}

/** A button that shows when it is busy, and why it failed. */
export function Action({ label, run, primary, quiet, disabled, confirm, opensDialog }: ActionProps): VNode {
  const { busy, error, start } = useTask(label);
  const [asking, setAsking] = useState(false);
  return (
    <>
      <button
        type="button"
        class={primary ? 'primary' : quiet ? 'quiet' : ''}
        disabled={disabled}
        aria-busy={busy}
        aria-haspopup={confirm || opensDialog ? 'dialog' : undefined}
        onClick={() => (confirm ? setAsking(true) : start(run))}
      >
        {label}
      </button>
      <Failure text={error} reveal />
      {asking && (
        <Dialog title={label} close={() => setAsking(false)} submit={{ label, run: () => void start(run) }}>
          <p>{confirm}</p>
        </Dialog>
      )}
    </>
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
      <button
        type="button"
        class={primary ? 'primary' : ''}
        aria-haspopup="dialog"
        onClick={() => setOpen(true)}
      >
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
  const { error, start } = useTask(label);
  return (
    <label class="toggle" data-meaning={String(on)}>
      <input type="checkbox" checked={on} onChange={() => start(() => set(!on))} />
      <span>
        {label}
        {hint && <small>{hint}</small>}
        <Failure text={error} reveal />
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
