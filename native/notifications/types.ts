// Notifications, as every system's adapter offers them.
import type { Watched } from '../../common/observable.ts';

/** Title and body are plain text; each adapter does the escaping its system needs. */
export interface Toast {
  title: string;
  body: string;
  /** Goes before the body where that may be cut, and says how to see all of it. */
  hint?: string;
  /** One that `grants` is left out where the body may be cut. */
  buttons: { key: string; label: string; grants?: boolean }[];
  /** Stays on screen until it is answered, where the system allows. */
  sticky: boolean;
  /** The key of the button, or `default` for a click on the notification itself. */
  onAction(key: string): void;
}

export interface NotifierState {
  /** `plain`: notifications show, but without buttons. */
  support: 'unknown' | 'none' | 'plain' | 'buttons';
  problem?: string;
}

export interface Notifier {
  state: Watched<NotifierState>;
  /** Returns the way to withdraw it. */
  show(toast: Toast): () => void;
  stop(): Promise<void>;
}
