// Start at login, as every system's adapter offers it.

/** `disabled`: it is set up, but turned off in the desktop's own settings. */
export type AutostartStatus = 'on' | 'off' | 'disabled' | 'unsupported';

export interface Autostart {
  status(): AutostartStatus;
  set(on: boolean): void;
}
