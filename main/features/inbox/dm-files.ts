// DM requests on gateways from before `channels.pairing.*`, which keep them in files.
import { rmSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { factsOf, type Request } from '../../../common/request.ts';
import { listFolder, readText, writeAtomic } from '../../base/files.ts';
import { run, succeeded } from '../../base/run.ts';
import type { OpenClaw } from '../../openclaw/command.ts';
import { dmScopeOf } from '../../openclaw/config/dm-scope.ts';
import type { ConfigEditor } from '../../openclaw/config/edit.ts';
import type { LiveConfig } from '../../openclaw/config/live.ts';
import type { Profile } from '../../openclaw/config/profile.ts';
import { valueAt } from '../../openclaw/config/tree.ts';
import { OWNERS, senderMetadata, senderRequest, type Sender } from './dm.ts';

const store = z.object({
  requests: z.array(
    z.object({ id: z.string(), code: z.string(), createdAt: z.string(), meta: senderMetadata }),
  ),
});
const LIFETIME_MS = 3_600_000;

export interface FileParts {
  profile: Profile;
  config: LiveConfig;
  openclaw: OpenClaw;
  editor: ConfigEditor;
  /** Where the requests are. */
  folder(): string;
  scratch: string;
}

export function sendersFromFiles(parts: FileParts): () => Promise<Request[]> {
  const { profile, config, openclaw, editor, scratch } = parts;
  /**
   * `openclaw pairing approve` makes the sender command owner if there is none. So unless that was
   * asked for, it is shown a config that includes the real one and names an owner already.
   */
  async function approve(args: string[], owner: boolean): Promise<void> {
    if (owner) return void succeeded(await editor.during([OWNERS], () => openclaw.run(args)));
    const launch = await openclaw.launch(args);
    const folder = join(scratch, `approval-${process.hrtime.bigint()}`);
    const file = join(folder, 'openclaw.json');
    writeAtomic(
      file,
      JSON.stringify({ $include: profile.configPath, commands: { ownerAllowFrom: ['nobody'] } }),
    );
    const roots = [dirname(profile.configPath), ...profile.includeRoots].join(delimiter);
    const env = { ...launch.env, OPENCLAW_CONFIG_PATH: file, OPENCLAW_INCLUDE_ROOTS: roots };
    succeeded(await run({ ...launch, env }).finally(() => rmSync(folder, { recursive: true, force: true })));
  }

  function sendersIn(file: string, channel: string): Sender[] {
    const text = readText(file);
    if (text === undefined) throw new Error(t('{file} cannot be read.', { file }));
    return store.parse(JSON.parse(text)).requests.map(({ id, code, createdAt, meta }) => ({
      requestId: code,
      channel,
      accountId: typeof meta.accountId === 'string' ? meta.accountId : 'default',
      senderId: id,
      metadata: meta,
      expiresAt: new Date(Date.parse(createdAt) + LIFETIME_MS).toJSON() ?? '',
      mayOwn: [valueAt(config.value(), OWNERS) ?? []].flat().length === 0,
      approve: (owner) => approve(['pairing', 'approve', '--', channel, code], owner),
      deny: async () => {},
    }));
  }

  return async () => {
    const folder = parts.folder();
    const senders = listFolder(folder).flatMap((name) => {
      const channel = /^(.+)-pairing\.json$/.exec(name)?.[1];
      return channel ? sendersIn(join(folder, name), channel) : [];
    });
    return senders.map((sender) => {
      // Separating is not offered: this release may go on with its old config, and does not say so.
      const request = senderRequest(sender, { shared: dmScopeOf(config.value(), sender).shared });
      const differences = factsOf(
        [t('On this older OpenClaw'), t('Deny only hides the request until it expires.')],
        [
          t('Command owner'),
          sender.mayOwn &&
            t(
              'This OpenClaw would make the first approved sender command owner. Clawtray prevents that unless you tick the box.',
            ),
        ],
      );
      return { ...request, facts: [...request.facts, ...differences] };
    });
  };
}
