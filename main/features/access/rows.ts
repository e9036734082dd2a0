// Grants as the window and the command line show them.
import { t } from '../../../common/i18n.ts';
import { ACCESS_KINDS, provenanceLabel, type AccessRow } from '../../../common/wording/access.ts';
import type { Grant } from './grant.ts';
import { isNew, markOf, type TrackedGrant } from './tracker.ts';

/** An agent's policy is always there. It can be tightened, if it lets commands run unasked or has been loosened. */
export const isInForce = (held: TrackedGrant): boolean => held.grant.unasked !== false || isNew(held);

export function rowOf(held: TrackedGrant): Omit<AccessRow, 'mayOwn'> {
  const { grant, entry } = held;
  const { kind, title, detail, group, revoke, warning, unasked } = grant;
  const howToRevoke = typeof revoke === 'string' ? revoke : undefined;
  // What OpenClaw says of a routine grant is all that there is to say.
  const provenance =
    grant.routine && entry.provenance === 'outside' ? '' : provenanceLabel(entry.provenance, kind);
  return {
    id: entry.id,
    kind,
    title,
    detail:
      entry.asked && kind === 'command' && entry.asked !== title
        ? `${t('Approved for: {command}', { command: entry.asked })}\n${detail}`
        : detail,
    group,
    since: grant.since ?? entry.since,
    from: [provenance, grant.from].filter(Boolean).join(' '),
    isNew: isNew(held),
    mark: markOf(held),
    revocable: !howToRevoke && isInForce(held),
    howToRevoke: isInForce(held)
      ? howToRevoke
      : t('To change it, use “openclaw approvals”, or tools.exec in the config.'),
    warning,
    unasked,
    isUncertain: grant.isUncertain,
    isPlaceholder: grant.isPlaceholder,
    request: entry.request,
  };
}

const byText = (a = '', b = ''): number => (a < b ? -1 : Number(a > b));

/** By kind, then by channel and account, then the newest first. */
export function rowsOf(all: TrackedGrant[], canMakeOwners: boolean): AccessRow[] {
  const owners = new Set(all.flatMap(({ grant }) => (grant.kind === 'owner' ? grant.person : [])));
  const mayOwn = ({ asOwner, person }: Grant): boolean =>
    canMakeOwners && Boolean(asOwner) && !owners.has(person);
  return all
    .map((held) => ({ ...rowOf(held), mayOwn: mayOwn(held.grant) }))
    .toSorted(
      (a, b) =>
        ACCESS_KINDS.indexOf(a.kind) - ACCESS_KINDS.indexOf(b.kind) ||
        byText(a.group, b.group) ||
        b.since - a.since ||
        byText(a.title, b.title),
    );
}
