// Clawtray's own side of what features are given.
import type { Language } from '../../common/i18n.ts';
import type { Redactor } from '../../common/redact.ts';
import type { Env } from '../../native/environment.ts';
import type { Alerts } from './alerts.ts';
import type { Keychain } from './keychain.ts';
import type { SettingsStore } from './settings.ts';

/** Which Clawtray this is, and whose OpenClaw it watches. */
export interface About {
  version: string;
  desktop: boolean;
  language: Language;
  profile: string;
  configPath: string;
  home: string;
}

/** Clawtray's own environment, folders and stores. */
export interface Context {
  /** Clean for children, and naming the chosen OpenClaw profile. */
  env: Env;
  /** Clawtray's data. */
  home: string;
  /** The part of it that belongs to the chosen OpenClaw profile. */
  profileHome: string;
  settings: SettingsStore;
  keychain: Keychain;
  alerts: Alerts;
  redactor: Redactor;
}
