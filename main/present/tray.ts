import type { Command } from '../../preload/contract.ts';
import { t } from '../base/i18n.ts';
import { clip } from '../base/text.ts';
import type { Item } from '../inbox/inbox.ts';
import { SETTLE_MS } from '../inbox/request.ts';
import type { Snapshot } from '../snapshot.ts';
import type { ServiceStatus } from '../supervisor/service.ts';
import { conditions } from './conditions.ts';
import { requestActions, type RequestAction } from './request-actions.ts';
import { stateLabel, verbsFor } from './services.ts';

export type Mood = 'fine' | 'starting' | 'attention' | 'down';

/** An entry with neither a command nor a submenu is a caption. */
export type MenuEntry = 'separator' | { label: string; command?: Command; submenu?: MenuEntry[] };

export interface TrayModel {
  mood: Mood;
  summary: string;
  menu: MenuEntry[];
}

const MOST_IN_MENU = 6;

/** Failure outranks a request, which outranks starting. */
export function overview(snapshot: Snapshot): Pick<TrayModel, 'mood' | 'summary'> {
  const { services, inbox, quitting } = snapshot;
  const line = (service: ServiceStatus): string => `${service.label}: ${stateLabel(service)}`;
  if (quitting) return { mood: 'starting', summary: t('Quitting…') };
  const down = services.find(
    ({ id, state, outage }) =>
      ['failed', 'backoff'].includes(state) ||
      (['stopped', 'absent'].includes(state) && (id === 'gateway' || outage !== null)),
  );
  if (down) return { mood: 'down', summary: line(down) };
  if (inbox.items.length)
    return { mood: 'attention', summary: t('Waiting for you: {count}', { count: inbox.items.length }) };
  const pressing = conditions(snapshot).find(({ sticky }) => sticky);
  if (pressing) return { mood: 'attention', summary: pressing.title };
  const busy = services.find(({ state, drainUntil }) => state === 'starting' || drainUntil !== null);
  if (busy) return { mood: 'starting', summary: line(busy) };
  const degraded = services.find(({ state }) => state === 'degraded');
  if (degraded) return { mood: 'attention', summary: line(degraded) };
  if (inbox.problems.length) return { mood: 'attention', summary: t('Some requests cannot be read') };
  return { mood: 'fine', summary: t('All is well') };
}

function requestEntry(item: Item): MenuEntry {
  const { title, detail, review, error, questions } = item;
  const { accept, refuse, open } = requestActions(item);
  const entry = ({ label, command }: RequestAction): MenuEntry => ({ label, command });
  const toWindow = { label: review || questions ? `${open.label}…` : t('Details…'), command: open.command };
  return {
    label: clip(title, 60),
    submenu: [
      // Everything that one click would approve is on show.
      ...(clip(detail, review ? 240 : Infinity).match(/.{1,60}(?=\s|$)|.{1,60}/gu) ?? []).map((label) => ({
        label: label.trim(),
      })),
      ...(error ? [{ label: clip(t('Failed: {reason}', { reason: error }), 60) }] : []),
      'separator',
      ...(review ? [toWindow, entry(refuse)] : [...accept.map(entry), entry(refuse), toWindow]),
    ],
  };
}

/** What a click in a menu that was drawn `ageMs` ago carries out. A new menu can replace one that is open. */
export function clickedCommand(command: Command, ageMs: number): Command {
  const grants =
    command.name === 'answer' || (command.name === 'decide' && command.args.verdict === 'approve');
  return grants && ageMs < SETTLE_MS ? { name: 'strayClick', args: {} } : command;
}

function serviceEntry(service: ServiceStatus): MenuEntry {
  const { id } = service;
  return {
    label: `${service.label}: ${stateLabel(service)}`,
    submenu: [
      ...verbsFor(service).map(({ verb, label }): MenuEntry => ({
        label,
        command: { name: 'service', args: { id, verb } },
      })),
      { label: t('Details…'), command: { name: 'open', args: { page: 'status', focus: id } } },
    ],
  };
}

/** One level of submenus at most: GNOME loses deeper ones. */
function menuOf(snapshot: Snapshot): MenuEntry[] {
  const { inbox, services, settings } = snapshot;
  // On Linux a click on the icon may do nothing, so opening is always the first entry.
  const open: MenuEntry = { label: t('Open Clawtray'), command: { name: 'open', args: {} } };
  if (snapshot.quitting) {
    const force: MenuEntry = { label: t('Force quit'), command: { name: 'quit', args: { force: true } } };
    return [open, 'separator', { label: t('Waiting for services to finish their work…') }, force];
  }
  const hidden = inbox.items.length - MOST_IN_MENU;
  const toInbox = (label: string): MenuEntry => ({
    label,
    command: { name: 'open', args: { page: 'inbox' } },
  });
  const pause = (label: string, minutes: number): MenuEntry => ({
    label,
    command: { name: 'pause', args: { minutes } },
  });
  const connected = snapshot.gateway.connection.phase === 'connected';
  return [
    open,
    { label: t('Open the dashboard'), command: connected ? { name: 'openDashboard', args: {} } : undefined },
    'separator',
    ...inbox.items.slice(0, MOST_IN_MENU).map(requestEntry),
    ...(hidden > 0 ? [toInbox(t('{count} more…', { count: hidden }))] : []),
    ...(inbox.problems.length ? [toInbox(t('Some requests cannot be read'))] : []),
    ...(inbox.items.length || inbox.problems.length ? [] : [{ label: t('No requests waiting') }]),
    ...conditions(snapshot)
      .slice(0, MOST_IN_MENU)
      .map(({ title, route }): MenuEntry => ({
        label: clip(`${title}…`, 60),
        command: { name: 'open', args: route },
      })),
    'separator',
    ...services.filter(({ id, state }) => id === 'gateway' || state !== 'absent').map(serviceEntry),
    'separator',
    settings.pausedUntil === null
      ? {
          label: t('Pause notifications'),
          submenu: [
            pause(t('For 30 minutes'), 30),
            pause(t('For 2 hours'), 120),
            pause(t('For 8 hours'), 480),
          ],
        }
      : pause(t('Resume notifications'), 0),
    { label: t('Quit and leave running'), command: { name: 'quit', args: { leaveRunning: true } } },
    { label: t('Quit'), command: { name: 'quit', args: {} } },
  ];
}

export const trayModel = (snapshot: Snapshot): TrayModel => ({
  ...overview(snapshot),
  menu: menuOf(snapshot),
});
