// What the preload gives the page as `window.clawtray`. The commands themselves are declared by the features.
import type { Reply } from '../common/commands.ts';
import type { Route } from '../common/pages.ts';

export interface Bridge<Snapshot> {
  call(name: string, args: unknown): Promise<Reply>;
  onSnapshot(listener: (snapshot: Snapshot) => void): void;
  onRoute(listener: (route: Route) => void): void;
}

export const CHANNELS = {
  call: 'clawtray:call',
  snapshot: 'clawtray:snapshot',
  route: 'clawtray:route',
} as const;
