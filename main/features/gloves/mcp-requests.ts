// The calls that wait in gloves' MCP server, as requests for the inbox.
import { mkdirSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { t } from '../../../common/i18n.ts';
import type { Fact, Request } from '../../../common/request.ts';
import { clip, nameOf, visible, visibleLines } from '../../../common/text.ts';
import { writeAtomic } from '../../base/files.ts';
import type { WithCli } from './cli.ts';
import type { Policy } from './policy.ts';
import { readRecords, refuseUnlessWaiting, withId, type AccessRecord } from './request-file.ts';
import { pendingFile, requestsIn, type Wording } from './requests.ts';
import { wholeName } from './store.ts';

export const mcpFile = (store: string): string => join(store, '.gloves-pending.json');

/** The server gives `TOOL:PATH` as the reason. Unlike the command's requests, approving one carries it out. */
function word({ requested_by, secret_name, reason }: AccessRecord): Wording {
  const names = { who: nameOf(requested_by), secret: wholeName(secret_name) };
  const subject: Fact = [t('Secret'), names.secret];
  if (reason === `gloves_get:${secret_name}`) {
    const effect = t(
      'gloves’ MCP server gives the secret to the agent once, if the agent is one of its recipients.',
    );
    return { title: t('{who} asks to read the secret {secret}', names), subject, effect };
  }
  if (reason === `gloves_set:${secret_name}`) {
    const effect = t('gloves’ MCP server stores a new value, which replaces the current one.');
    const review = t('gloves does not say which value it would store.');
    return { title: t('{who} asks to write the secret {secret}', names), subject, effect, review };
  }
  if (reason === `gloves_rotate:${requested_by}` && secret_name === requested_by) {
    const effect = t('gloves’ MCP server replaces that agent’s key, and encrypts its secrets again.');
    const review = t('A copy of the old key stops working.');
    return { title: t('{who} asks for a new key in gloves', names), effect, review };
  }
  return {
    title: t('{who} made a request to gloves about {secret}', names),
    detail: t('Reason given: {reason}', { reason: clip(visible(reason), 300) }),
    quote: visibleLines(clip(reason, 4000)),
    subject,
    effect: t('gloves’ MCP server carries out the call.'),
    review: t('This version of Clawtray does not know what that call does.'),
  };
}

/**
 * gloves' command cannot be pointed at this file, and the server's own tool for deciding skips the ACLs. So the
 * command decides a copy, checking the signatures, the expiry and the operator's policy as it does for its own
 * requests, and the one record that it changed is carried back. The server locks nothing either.
 */
async function decideCopy(
  file: string,
  scratch: string,
  record: AccessRecord,
  decideIn: (root: string) => Promise<void>,
): Promise<void> {
  const mode = statSync(file).mode & 0o777;
  if (!(mode & 0o200))
    throw new Error(t('{file} is read-only, so no decision can be saved there.', { file }));
  mkdirSync(scratch, { recursive: true, mode: 0o700 });
  const root = mkdtempSync(join(scratch, 'gloves-decision-'));
  try {
    writeAtomic(pendingFile(root), JSON.stringify(readRecords(file)));
    await decideIn(root);
    const decided = withId(readRecords(pendingFile(root)), record);
    // Nothing is awaited from here on, so that a request made meanwhile is kept.
    const latest = readRecords(file);
    refuseUnlessWaiting(latest, record);
    Object.assign(withId(latest, record)!, decided);
    writeAtomic(file, JSON.stringify(latest, null, 2), mode);
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}

export function listMcpRequests(store: string, scratch: string, withCli: WithCli, policy: Policy): Request[] {
  const file = mcpFile(store);
  return requestsIn({
    file,
    policy,
    withCli,
    word,
    apply: (record, decideIn) => decideCopy(file, scratch, record, decideIn),
  }).map((request) => ({ ...request, key: [file, ...request.key] }));
}
