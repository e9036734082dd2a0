// The icon and its menu, as data.
import type { Button } from '../../common/commands.ts';
import { t } from '../../common/i18n.ts';
import type { Route } from '../../common/pages.ts';
import { isListed, type Problem } from '../../common/problems.ts';
import { SETTLE_MS } from '../../common/request.ts';
import { clip } from '../../common/text.ts';
import { localTime } from '../../common/time.ts';
import { serviceLine, verbsFor, type ServiceStatus } from '../../common/wording/services.ts';
import type { Item } from '../features/inbox/inbox.ts';
import { requestActions } from './request-actions.ts';
import type { Mood, Offered, Shown } from './shown.ts';

/** An entry with neither a command nor a submenu is a caption. */
export type MenuEntry = 'separator' | { label: string; command?: Offered; submenu?: MenuEntry[] };

export interface TrayModel {
  mood: Mood;
  summary: string;
  menu: MenuEntry[];
}

const MOST_IN_MENU = 6;

const opens = (label: string, route: Route): MenuEntry => ({ label, command: { name: 'open', args: route } });

function requestEntry(item: Item): MenuEntry {
  const { title, detail, review, error, questions, isOffline } = item;
  const { accept, refuse, open } = requestActions(item);
  const entry = ({ label, command }: Button<Offered>): MenuEntry => ({ label, command });
  const toWindow = { label: review || questions ? `${open.label}…` : t('Details…'), command: open.command };
  const answers = review ? [toWindow, entry(refuse)] : [...accept.map(entry), entry(refuse), toWindow];
  return {
    label: clip(title, 60),
    submenu: [
      // Everything that one click would approve is on show.
      ...(clip(detail, review ? 240 : Infinity).match(/.{1,60}(?=\s|$)|.{1,60}/gu) ?? []).map((label) => ({
        label: label.trim(),
      })),
      ...(error ? [{ label: clip(t('Failed: {reason}', { reason: error }), 60) }] : []),
      'separator',
      ...(isOffline
        ? [{ label: t('This request cannot be answered until the gateway is connected.') }]
        : answers),
    ],
  };
}

/** What a click in a menu that was drawn `ageMs` ago carries out. A new menu can replace one that is open. */
export function clickedCommand(command: Offered, ageMs: number): Offered {
  const grants =
    command.name === 'answer' || (command.name === 'decide' && command.args.verdict === 'approve');
  return grants && ageMs < SETTLE_MS ? { name: 'strayClick', args: {} } : command;
}

function serviceEntry(service: ServiceStatus): MenuEntry {
  const { id } = service;
  return {
    label: serviceLine(service),
    submenu: [
      ...verbsFor(service).map(({ verb, label }): MenuEntry => ({
        label,
        command: { name: 'service', args: { id, verb } },
      })),
      opens(t('Details…'), { page: 'status', focus: id }),
    ],
  };
}

/** It is also offered between a crash and the restart, when the gateway is about to take up its work again. */
function emergencyEntry({ services: [gateway], everythingStopped, otherGateways }: Shown): MenuEntry[] {
  if (otherGateways.length || (gateway && gateway.state !== 'absent' && gateway.state !== 'stopped'))
    return [{ label: t('Stop everything'), command: { name: 'stopEverything', args: {} } }];
  const start: Offered = { name: 'service', args: { id: 'gateway', verb: 'start' } };
  return everythingStopped && gateway?.state === 'stopped' ? [{ label: t('Start'), command: start }] : [];
}

const problemEntries = (problems: Problem[]): MenuEntry[] =>
  problems
    .filter(isListed)
    .slice(0, MOST_IN_MENU)
    .map(({ title, route }) => opens(`${clip(title, 59).replace(/…$/, '')}…`, route));

/** A date and time stay true without the menu being drawn again, as “five minutes ago” would not. */
function headlineOf({ summary, mood, runs: { working, answeredAt } }: Shown): string {
  if (mood !== 'fine') return summary;
  if (working.length) return `${summary} · ${t('Working')}`;
  if (answeredAt === null) return summary;
  return `${summary} · ${t('Last answer {when}', { when: localTime(answeredAt).slice(5) })}`;
}

/** One level of submenus at most: GNOME loses deeper ones. */
function menuOf(snapshot: Shown): MenuEntry[] {
  const { inbox, services, settings } = snapshot;
  // On Linux a click on the icon may do nothing, so the first entries open the window.
  const open: MenuEntry = { label: t('Open Clawtray'), command: { name: 'open', args: {} } };
  if (snapshot.quitting) {
    const force: MenuEntry = { label: t('Force quit'), command: { name: 'quit', args: { force: true } } };
    return [open, 'separator', { label: t('Waiting for services to finish their work…') }, force];
  }
  const hidden = inbox.items.length - MOST_IN_MENU;
  const pause = (label: string, minutes: number): MenuEntry => ({
    label,
    command: { name: 'pause', args: { minutes } },
  });
  const requests = [
    ...inbox.items.slice(0, MOST_IN_MENU).map(requestEntry),
    ...(hidden > 0 ? [opens(t('{count} more…', { count: hidden }), { page: 'inbox' })] : []),
  ];
  const page = snapshot.mood !== 'down' && inbox.items.length ? 'inbox' : 'status';
  const connected = snapshot.gateway.connection.phase === 'connected';
  return [
    opens(clip(headlineOf(snapshot), 60), { page }),
    'separator',
    open,
    { label: t('Open the dashboard'), command: connected ? { name: 'openDashboard', args: {} } : undefined },
    { label: t('Check now'), command: connected ? { name: 'check', args: {} } : undefined },
    'separator',
    ...problemEntries(snapshot.problems.filter(({ title }) => title !== snapshot.summary)),
    ...requests,
    ...(requests.length || inbox.problems.length ? [] : [{ label: t('No requests waiting') }]),
    'separator',
    ...services.filter(({ id, state }) => id === 'gateway' || state !== 'absent').map(serviceEntry),
    ...emergencyEntry(snapshot),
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

export const trayModel = (snapshot: Shown): TrayModel => ({
  mood: snapshot.mood,
  summary: snapshot.summary,
  menu: menuOf(snapshot),
});
