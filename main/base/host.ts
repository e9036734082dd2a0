// What the program around the core provides, be that the Electron shell or plain Node.
import { join } from 'node:path';
import type { Origin } from '../../common/commands.ts';
import { t, type Language } from '../../common/i18n.ts';
import type { Watched } from '../../common/observable.ts';
import type { Route } from '../../common/pages.ts';
import type { Autostart } from '../../native/autostart/types.ts';
import type { Env } from '../../native/environment.ts';
import type { Notifier } from '../../native/notifications/types.ts';
import { dataFolder } from './env.ts';
import { writeAtomic } from './files.ts';

export interface UpdateState {
  /** A newer release, if the feed has one. */
  version: string | null;
  downloading: boolean;
}

export interface Updates {
  state: Watched<UpdateState>;
  check(): Promise<void>;
  /** Downloads it and restarts into it, with the gateway left running. */
  install(): Promise<void>;
}

/** What only the Electron shell can do. */
export interface Desktop {
  openWindow(route?: Route): void;
  showFile(path: string): void;
  openUrl(url: string): Promise<void>;
  /** Starts afresh, with the services left running. */
  relaunch(): void;
}

/** What the core needs from the program around it: the Electron shell, or plain Node. */
export interface Host {
  env: Env;
  /** The folder with the built bundles. */
  bundles: string;
  /** The one that `t` has been set to. */
  language: Language;
  notifier: Notifier;
  desktop?: Desktop;
  autostart?: Autostart;
  updates?: Updates;
  /** Ends the process, once the core has let go of everything. `refusals` tell of services that would not end. */
  exit(refusals: string[]): void;
}

export function desktopOf(host: Host): Desktop {
  if (host.desktop) return host.desktop;
  throw new Error(t('Clawtray is running headless, so it has no window. Use the clawtray command.'));
}

/** Saves a file for the person to take away, shows it if they asked in the window, and gives its path. */
export function exportFile(host: Host, name: string, text: string, origin: Origin): string {
  const file = join(dataFolder(host.env), 'exports', name);
  writeAtomic(file, text);
  if (origin === 'window') host.desktop?.showFile(file);
  return file;
}
