// The parts of a page that only show something.
import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Route } from '../../common/pages.ts';
import type { Snapshot } from '../../main/app.ts';
import { Icon, type IconName } from './icons.tsx';

export interface PageProps {
  state: Snapshot;
  route: Route;
  go(route: Route): void;
}

export type Tone = 'good' | 'neutral' | 'warning' | 'critical';
export type Children = { children?: ComponentChildren };

export const TONE_ICONS: Record<Tone, IconName> = {
  good: 'done',
  neutral: 'info',
  warning: 'alert',
  critical: 'stop',
};

/** Green only for “All is well”, and not for a doubt that stands in its place. */
export function moodTone({ mood, problems }: Snapshot): Tone {
  if (mood === 'fine') return problems.some(({ headline }) => headline) ? 'neutral' : 'good';
  return ({ starting: 'neutral', attention: 'warning', down: 'critical' } as const)[mood];
}

/** With `reveal`, for the answer to a click, it is scrolled into view as it appears. */
export function Failure({
  text,
  id,
  reveal,
}: {
  text?: string | null;
  id?: string;
  reveal?: boolean;
}): VNode | null {
  const line = useRef<HTMLParagraphElement>(null);
  useLayoutEffect(() => void (reveal && line.current?.scrollIntoView({ block: 'nearest' })), [text]);
  return text ? (
    <p ref={line} id={id} class="failure" role="alert">
      {text}
    </p>
  ) : null;
}

export const Badge = ({ tone, children }: { tone: Tone } & Children): VNode => (
  <span class={`badge ${tone}`}>{children}</span>
);

export const Banner = ({
  tone,
  title,
  text,
  children,
}: { tone: Tone; title?: string; text: string } & Children): VNode => (
  <div class={`banner ${tone}`} role="status">
    <Icon name={TONE_ICONS[tone]} />
    <div class="grow">
      {title && <div class="title">{title}</div>}
      <p>{text}</p>
    </div>
    <div class="actions aside">{children}</div>
  </div>
);

interface SectionProps extends Children {
  title: string;
  id?: string;
  actions?: ComponentChildren;
}

export const Section = ({ title, id, actions, children }: SectionProps): VNode => (
  <section id={id} tabIndex={-1}>
    <header class="actions">
      <h2 class="grow">{title}</h2>
      {actions}
    </header>
    {children}
  </section>
);

/** A section that is one `card list`. */
export const ListSection = ({ children, ...section }: SectionProps): VNode => (
  <Section {...section}>
    <div class="card list">{children}</div>
  </Section>
);

interface RowProps extends Children {
  title: ComponentChildren;
  /** An array is shown one item a line, without the empty ones. */
  note?: ComponentChildren;
  badge?: VNode | false;
  id?: string;
}

/** A line of a `card list`: a title with a note under it, and buttons to the side. */
export function Row({ title, note, badge, id, children }: RowProps): VNode {
  const text = Array.isArray(note) ? note.filter(Boolean).join('\n') : note;
  return (
    <div class="row actions" id={id} tabIndex={-1}>
      <div class="grow">
        <div class="title">
          {title} {badge}
        </div>
        {text && <small>{text}</small>}
      </div>
      <div class="actions aside">{children}</div>
    </div>
  );
}

export const Facts = ({ facts }: { facts: [string, string][] }): VNode => (
  <dl>
    {facts.map(([label, value]) => (
      <div key={label}>
        <dt>{label}</dt>
        <dd>{value}</dd>
      </div>
    ))}
  </dl>
);

/** In place of a list with nothing in it: what would be there, and as children the way to add the first. */
export const Empty = ({
  icon,
  title,
  text,
  children,
}: { icon: IconName; title: string; text: string } & Children): VNode => (
  <div class="empty">
    <Icon name={icon} />
    <h2>{title}</h2>
    <p>{text}</p>
    {children && <div class="actions">{children}</div>}
  </div>
);

/** Long work under way. `share` is how much is done, from 0 to 1, where that is known. */
export const Progress = ({ text, share }: { text: string; share?: number }): VNode => (
  <div class="progress" role="status">
    <progress aria-label={text} value={share} />
    <small>{text}</small>
  </div>
);

/** Text in a box that scrolls, which the keyboard must be able to reach. */
export const Lines = ({ lines }: { lines: string[] }): VNode => (
  <pre class="scroll" tabIndex={0}>
    {lines.join('\n')}
  </pre>
);
