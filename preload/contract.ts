// What the preload gives the page as `window.clawtray`. The commands themselves are declared by the features.
import type { Reply } from '../common/commands.ts';
import type { Route } from '../common/pages.ts';

export type Drafts = [key: string, value: unknown][];

export interface Bridge<Snapshot> {
  /** With `isAwaited`, a person waits for it, and is told of a failure even if they have closed the window. */
  call(name: string, args: unknown, isAwaited?: boolean): Promise<Reply>;
  /** What has been typed and not sent, which is held for the next window. With an argument, it replaces that. */
  drafts(latest?: Drafts): Promise<Drafts>;
  onSnapshot(listener: (snapshot: Snapshot) => void): void;
  onRoute(listener: (route: Route) => void): void;
}

export const CHANNELS = {
  call: 'clawtray:call',
  drafts: 'clawtray:drafts',
  snapshot: 'clawtray:snapshot',
  route: 'clawtray:route',
} as const;
