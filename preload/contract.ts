// Everything that the window, the tray menu, notifications and the command line can ask of the core.
// Both ends of the IPC bridge and of the control socket are derived from this table.
import { z } from 'zod';
import { PAGES } from '../main/base/alerts.ts';
import { settingsSchema } from '../main/base/settings-schema.ts';
import type { SetupCode } from '../main/channels/phone.ts';
import type { PluginOffer } from '../main/channels/plugins.ts';
import type { Change } from '../main/drift/changes.ts';
import type { DriftState } from '../main/drift/drift.ts';
import type { Beacon } from '../main/gateway/remote-target.ts';
import type { Decision } from '../main/inbox/history.ts';
import type { InboxState, Item } from '../main/inbox/inbox.ts';
import type { SecretRow } from '../main/secrets/inventory.ts';
import type { MoveReport } from '../main/secrets/move.ts';
import type { Snapshot } from '../main/snapshot.ts';
import type { AutostartStatus } from '../native/autostart/types.ts';

const name = z.string().min(1).max(300);
/** A channel or an account. It becomes an argument and a config key. */
const slug = z.string().regex(/^[A-Za-z0-9][\w@.-]{0,99}$/, 'use letters, digits, - and _');
const secret = z.string().max(64 * 1024);
const nothing = z.strictObject({});
const paths = z.array(z.string().max(2000)).max(1000).optional();
const selection = z.strictObject({ revision: name, paths });
/** Any mistyped one gets as far as the inbox, which lists the right ones. */
const requestId = z.string();
const answer = z.strictObject({
  picks: z.array(z.number().int().min(0)).max(20).optional(),
  text: z
    .string()
    .max(64 * 1024, 'an answer is limited to 64 KB')
    .optional(),
  hosts: z.array(z.string().min(1).max(253)).max(128).optional(),
});
const route = z.strictObject({ page: z.enum(PAGES), focus: name.optional() });

export const COMMANDS = {
  snapshot: nothing,
  open: route.partial(),
  quit: z.strictObject({ leaveRunning: z.boolean().optional(), force: z.boolean().optional() }),
  dismissAlert: z.strictObject({ id: z.number() }),
  updateSettings: settingsSchema.partial().strict(),
  retryKeychain: nothing,

  decide: z.strictObject({
    id: requestId,
    verdict: z.enum(['approve', 'deny']),
    owner: z.boolean().optional(),
    always: z.boolean().optional(),
    separate: z.boolean().optional(),
  }),
  answer: z.strictObject({ id: requestId, answers: z.array(answer).max(20) }),
  strayClick: nothing,
  readRequest: z.strictObject({ id: requestId }),
  readInbox: nothing,
  decisions: nothing,
  pause: z.strictObject({
    minutes: z
      .number()
      .min(0)
      .max(7 * 24 * 60),
  }),
  removeDevice: z.strictObject({ id: name }),

  service: z.strictObject({ id: name, verb: z.enum(['start', 'stop', 'restart', 'kill']) }),
  logs: z.strictObject({
    id: name,
    lines: z.number().int().min(1).max(10_000),
    search: z.string().max(200).optional(),
  }),
  exportLog: z.strictObject({ id: name }),
  doctor: nothing,
  setSidecarSecret: z.strictObject({ name, value: secret.min(1) }),
  pasteCredential: z.strictObject({ value: secret }),
  protectGloves: nothing,
  lockVault: z.strictObject({ name }),

  readDrift: nothing,
  acceptDrift: selection,
  revertDrift: selection,
  compareVersion: z.strictObject({ id: name }),
  restoreVersion: z.strictObject({ revision: name, id: name, reviewed: z.boolean().optional() }),
  convertConfig: z.strictObject({ revision: name, encoding: name }),
  repairAuth: nothing,
  continueRun: z.strictObject({ sessionKey: name }),

  listSecrets: nothing,
  migrateSecrets: z.strictObject({ paths }),
  restoreSecrets: z.strictObject({ paths }),
  setSecret: z.strictObject({ path: name, value: secret.min(1) }),
  rotateToken: nothing,

  channel: z.strictObject({ verb: z.enum(['start', 'stop', 'logout']), channel: name, accountId: name }),
  login: z.strictObject({ channel: slug, accountId: slug.optional() }),
  answerLogin: z.strictObject({ number: z.string().max(100) }),
  cancelLogin: z.strictObject({ id: z.number() }),
  addBot: z.strictObject({ channel: slug, accountId: slug.optional(), token: secret.min(1) }),
  inspectPlugin: z.strictObject({ channel: slug }),
  installPlugin: z.strictObject({ channel: slug, spec: name }),
  isolateConversations: nothing,
  setOpenImToken: z.strictObject({ accountId: name, token: secret }),
  pairPhone: z.strictObject({ access: z.enum(['full', 'limited', 'node']) }),
  refreshUsage: nothing,
  openDashboard: nothing,

  checkSetup: nothing,
  installOpenClaw: nothing,
  createConfig: nothing,
  testNotification: nothing,
  autostart: z.strictObject({ on: z.boolean().optional() }),
  linkCommand: nothing,
  diagnostics: nothing,
  listProfiles: nothing,
  discover: nothing,
  relaunch: nothing,
  update: z.strictObject({ verb: z.enum(['check', 'install']) }),
};

/** What the commands that answer give back. */
interface Results {
  snapshot: Snapshot;
  readInbox: InboxState;
  readRequest: Item;
  decisions: Decision[];
  logs: string[];
  /** The file that was written. */
  exportLog: string;
  doctor: string;
  readDrift: DriftState;
  compareVersion: Change[];
  listSecrets: SecretRow[];
  migrateSecrets: MoveReport;
  restoreSecrets: string[];
  setSecret: MoveReport;
  rotateToken: MoveReport;
  /** Its id. */
  login: number;
  inspectPlugin: PluginOffer;
  pairPhone: SetupCode;
  autostart: AutostartStatus;
  linkCommand: string;
  diagnostics: string;
  listProfiles: string[];
  discover: Beacon[];
}

export type CommandName = keyof typeof COMMANDS;
export type Input<Name extends CommandName> = z.input<(typeof COMMANDS)[Name]>;
export type Args<Name extends CommandName> = z.output<(typeof COMMANDS)[Name]>;
export type Result<Name extends CommandName> = Name extends keyof Results ? Results[Name] : void;
export type Command = { [Name in CommandName]: { name: Name; args: Input<Name> } }[CommandName];
export type Call = <Name extends CommandName>(name: Name, args: Input<Name>) => Promise<Result<Name>>;
export type Reply = { result: unknown } | { error: string };
export type Route = z.output<typeof route>;

/** What the preload gives the page as `window.clawtray`. */
export interface Bridge {
  call(name: CommandName, args: unknown): Promise<Reply>;
  onSnapshot(listener: (snapshot: Snapshot) => void): void;
  onRoute(listener: (route: Route) => void): void;
}
