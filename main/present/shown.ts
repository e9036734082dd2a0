// The part of the snapshot that the icon, the menu and notifications are made from, and the commands that they send.
import type { OpenCommand, QuitCommand } from '../../common/commands.ts';
import type { Problem } from '../../common/problems.ts';
import type { ServiceStatus } from '../../common/wording/services.ts';
import type { Alert } from '../base/alerts.ts';
import type { CommandOf } from '../base/commands.ts';
import type { About } from '../base/context.ts';
import type { Settings } from '../base/settings-schema.ts';
import type { AssistantCommands } from '../features/assistant/commands.ts';
import type { RunsState } from '../features/assistant/runs.ts';
import type { GatewayCommands } from '../features/gateway/commands.ts';
import type { InboxCommands } from '../features/inbox/commands.ts';
import type { InboxState } from '../features/inbox/inbox.ts';
import type { GatewayState } from '../openclaw/connection/gateway.ts';

export interface ShownState {
  about: About;
  quitting: boolean;
  alerts: Alert[];
  settings: Settings;
  services: ServiceStatus[];
  gateway: GatewayState;
  everythingStopped: boolean;
  otherGateways: string[];
  inbox: InboxState;
  runs: RunsState;
}

export type Mood = 'fine' | 'starting' | 'attention' | 'down';

export interface Health {
  /** The worst first. */
  problems: Problem[];
  /** What `clawtray status` exits by. */
  ok: boolean;
  /** The icon. */
  mood: Mood;
  /** The tooltip. */
  summary: string;
}

export type Shown = ShownState & Health;

export type Offered =
  CommandOf<InboxCommands & GatewayCommands & AssistantCommands> | OpenCommand | QuitCommand;
