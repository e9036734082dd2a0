// Where new senders are listed: by the gateway, or in an older one's files, on this computer or another.
import { t } from '../../../common/i18n.ts';
import type { Request } from '../../../common/request.ts';
import type { OpenClaw } from '../../openclaw/command.ts';
import type { ConfigEditor } from '../../openclaw/config/edit.ts';
import type { LiveConfig } from '../../openclaw/config/live.ts';
import type { Profile } from '../../openclaw/config/profile.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { sendersInDatabase } from './approved-senders.ts';
import { localConversations, remoteConversations } from './conversations.ts';
import { sendersFromFiles } from './dm-files.ts';
import { listSenders } from './dm.ts';

export interface Senders {
  list(): Promise<Request[]>;
  /** For a gateway without `channels.pairing.*`. */
  fallback(): Promise<Request[]>;
}

export interface LocalParts {
  profile: Profile;
  config: LiveConfig;
  openclaw: OpenClaw;
  bundles: string;
  scratch: string;
}

export function localSenders(link: Link, editor: ConfigEditor, parts: LocalParts): Senders {
  const { profile, config, openclaw, bundles, scratch } = parts;
  const approved = (): Promise<string[]> => sendersInDatabase(profile.stateDir, openclaw, bundles);
  const conversations = localConversations(link, config, editor, approved);
  return {
    list: () => listSenders(link, editor, conversations),
    fallback: sendersFromFiles(profile, config, openclaw, editor, scratch),
  };
}

export function remoteSenders(link: Link): Senders {
  // The config that it writes is on its own computer.
  const editor: Pick<ConfigEditor, 'during'> = { during: (_paths, task) => task() };
  const conversations = remoteConversations(link);
  return {
    list: () => listSenders(link, editor, conversations),
    async fallback() {
      throw new Error(
        t(
          'This older OpenClaw keeps new senders in files on its own computer. Answer them there, or update it.',
        ),
      );
    },
  };
}
