// What a Linux notification server really does, which its list of capabilities does not tell.
import { MOST_LINES } from '../../common/request.ts';

export interface Traits {
  /** It reads the body as markup. */
  markup: boolean;
  /** It reports a click, and perhaps other actions. */
  actions: boolean;
  /** It draws the actions as buttons. */
  buttons: boolean;
  /** How many lines of a body it is sure to show. */
  lines: number;
  /** Only a critical notification keeps its buttons, and this many of one app are kept at all. */
  keeps?: number;
}

const KNOWN = new Map<string, Partial<Traits>>([
  // Before release 46, a notification that has left the screen is one line in a list.
  ['gnome-shell', { keeps: 3, lines: MOST_LINES }],
  // Its box has a fixed size, which its config may make smaller yet.
  ['mako', { buttons: false, lines: 0 }],
  // Its actions are in a menu.
  ['dunst', { buttons: false }],
]);

export const traitsOf = (name: string, capabilities: string[]): Traits => ({
  markup: capabilities.includes('body-markup'),
  actions: capabilities.includes('actions'),
  buttons: capabilities.includes('actions'),
  lines: capabilities.includes('body') ? Infinity : 0,
  ...KNOWN.get(name),
});
