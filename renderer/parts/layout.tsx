// The parts of a page that only show something.
import type { ComponentChildren, VNode } from 'preact';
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

export const Failure = ({ text }: { text?: string | null }): VNode | null =>
  text ? (
    <p class="failure" role="alert">
      {text}
    </p>
  ) : null;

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
    <div class="grow">
      {title && <div class="title">{title}</div>}
      <p>{text}</p>
    </div>
    {children}
  </div>
);

export const Section = ({
  title,
  id,
  actions,
  children,
}: { title: string; id?: string; actions?: ComponentChildren } & Children): VNode => (
  <section id={id} tabIndex={-1}>
    <header class="actions">
      <h2 class="grow">{title}</h2>
      {actions}
    </header>
    {children}
  </section>
);

interface RowProps extends Children {
  title: ComponentChildren;
  note?: ComponentChildren;
  badge?: VNode | false;
  id?: string;
}

/** A line of a `card list`: a title with a note under it, and buttons to the side. */
export const Row = ({ title, note, badge, id, children }: RowProps): VNode => (
  <div class="row actions" id={id} tabIndex={-1}>
    <div class="grow">
      <div class="title">
        {title} {badge}
      </div>
      {note && <small>{note}</small>}
    </div>
    {children}
  </div>
);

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

export const Empty = ({ icon, title, text }: { icon: IconName; title: string; text: string }): VNode => (
  <div class="empty">
    <Icon name={icon} />
    <h2>{title}</h2>
    <p>{text}</p>
  </div>
);

/** Text in a box that scrolls, which the keyboard must be able to reach. */
export const Lines = ({ lines }: { lines: string[] }): VNode => (
  <pre class="scroll" tabIndex={0}>
    {lines.join('\n')}
  </pre>
);
