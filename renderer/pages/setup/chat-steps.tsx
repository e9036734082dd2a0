// The steps that connect the assistant with its person: a chat account, their own approval, and the first reply.
import { useRef } from 'preact/hooks';
import { WECHAT, channelLabel } from '../../../common/channel-catalog.ts';
import { t } from '../../../common/i18n.ts';
import type { AccessRow } from '../../../common/wording/access.ts';
import type { Account, Channel } from '../../../main/features/channels/health.ts';
import type { FirstReply } from '../../../main/features/setup/first-reply.ts';
import { call } from '../../bridge.ts';
import { Action, Opens } from '../../parts/controls.tsx';
import { useLoaded } from '../../parts/hooks.ts';
import { Progress, Row, type PageProps } from '../../parts/layout.tsx';
import { useNow } from '../../parts/time.ts';
import { MakeOwner } from '../access/make-owner.tsx';
import { PolicyBanner } from '../access/policy-banner.tsx';
import { AddAccountDialog } from '../channels/add-account.tsx';
import { UnguardedBanner, isUnguarded } from '../channels/unguarded.tsx';
import { RequestCard } from '../inbox/request-card.tsx';
import { ProblemList } from '../status/problems.tsx';
import { isConnected, waitsForGateway, type Step } from './first-steps.tsx';

/** A channel sends a reply some time after the run has ended, and no event says so. */
const LOOK_MS = 2000;
const MOST_LOOKS = 15;
const MOST_APPROVED = 5;

/**
 * The channels that have connected and not failed since. A change of config, such as a new owner, restarts a channel,
 * which must not send the person back a step and take their dialog away.
 */
function useLinked(channels: Channel[]): Channel[] {
  const seen = useRef(new Set<string>()).current;
  function isLinked(channel: string, { id, state, lasting }: Account): boolean {
    const key = `${channel}/${id}`;
    if (state === 'connected') seen.add(key);
    else if (state === 'unlinked' || lasting) seen.delete(key);
    return seen.has(key);
  }
  return channels.filter(({ id, accounts }) => accounts.filter((one) => isLinked(id, one)).length);
}

function chatStep(props: PageProps, linked: Channel[]): Step {
  const { state, go } = props;
  const step = {
    id: 'chat',
    title: t('Link a chat'),
    done: isConnected(props) && linked.length > 0,
    summary: <small>{linked.map(({ label }) => label).join(', ')}</small>,
  } as const;
  if (!isConnected(props)) return { ...step, ...waitsForGateway() };
  const added = state.channels.channels.flatMap(({ label, accounts }) =>
    accounts.filter((account) => account.state !== 'unlinked').map(({ reason }) => ({ label, reason })),
  );
  return {
    ...step,
    body: (
      <>
        <p>
          {t(
            'Talk to the assistant from an app that you already use. Link it with a QR code or a bot token.',
          )}
        </p>
        {added.map(({ label, reason }, index) => (
          <small key={index}>{[t('{label} is not connected yet.', { label }), reason].join(' ')}</small>
        ))}
      </>
    ),
    actions: (
      <>
        <Opens
          label={t('Add an account…')}
          primary={!added.length}
          dialog={(close) => (
            <AddAccountDialog state={state.channels} step={state.secrets.step} close={close} />
          )}
        />
        {added.length > 0 && <button onClick={() => go({ page: 'channels' })}>{t('Details…')}</button>}
      </>
    ),
  };
}

function ownerStep(props: PageProps, linked: Channel[], rows: AccessRow[]): Step {
  const owners = rows.filter(({ kind }) => kind === 'owner');
  const step = {
    id: 'owner',
    title: t('Approve yourself'),
    done: owners.length > 0,
    summary: (
      <small>{t('Command owner: {names}', { names: owners.map(({ title }) => title).join(', ') })}</small>
    ),
  } as const;
  const [first] = linked;
  if (!first) return { ...step, body: <p>{t('Link a chat first.')}</p> };
  const guarded = linked.find((channel) => !isUnguarded(channel));
  const waiting = props.state.inbox.items.filter(({ kind }) => kind === 'dm');
  const approved = rows.filter(({ mayOwn }) => mayOwn).slice(0, MOST_APPROVED);
  const resetDeps = [waiting.map(({ id }) => id).join()];
  return {
    ...step,
    body: (
      <>
        {guarded ? (
          <p>
            {t(
              'Send the assistant any message on {channel}. Strangers can write to it too, so approve only the request that shows your name and the id from the assistant’s reply.',
              { channel: guarded.label },
            )}
          </p>
        ) : (
          <UnguardedBanner id={first.id} />
        )}
        {waiting.map((item) => (
          <RequestCard key={item.id} item={item} resetDeps={resetDeps} isExpected />
        ))}
        {approved.length > 0 && (
          <div class="card list">
            {approved.map((row) => (
              <Row
                key={row.id}
                title={row.title}
                note={`${row.group}\n${t('Already approved. Is this you?')}`}
              >
                <MakeOwner row={row} />
              </Row>
            ))}
          </div>
        )}
        {!waiting.length &&
          !approved.length &&
          (guarded ? (
            <Progress text={t('Waiting for your message…')} />
          ) : (
            <p>
              {t(
                'This channel sends no pairing requests, so skip this step. You can name an owner in the config, under commands.ownerAllowFrom.',
              )}
            </p>
          ))}
      </>
    ),
  };
}

const isOfAnswer = ({ id }: { id: string }): boolean => /^(assistant:|run-failed|undelivered:)/.test(id);

function replyStep(
  props: PageProps,
  linked: string | undefined,
  reply: FirstReply | null | undefined,
  rows: AccessRow[],
): Step {
  const { state, go } = props;
  const channel = reply?.channel && channelLabel(reply.channel);
  const written = reply && (
    <>
      <small>
        {!channel
          ? t('The assistant answered:')
          : reply.isSent
            ? t('The assistant answered on {channel}:', { channel })
            : t(
                'The assistant wrote this reply, but {channel} has not confirmed sending it. Check your chat:',
                {
                  channel,
                },
              )}
      </small>
      <blockquote>{reply.text}</blockquote>
    </>
  );
  // WeChat's plugin never reports what it sends.
  const isOut = reply?.isSent || reply?.channel === WECHAT;
  const hasFailed = state.problems.some(isOfAnswer);
  const step = {
    id: 'reply',
    title: t('Get a first answer'),
    done: Boolean(linked ? isOut : reply) && !hasFailed,
    summary: (
      <>
        {written}
        <PolicyBanner rows={rows} access={state.access} />
      </>
    ),
  } as const;
  if (!isConnected(props)) return { ...step, ...waitsForGateway() };
  const isWorking = state.runs.working.length > 0;
  return {
    ...step,
    body: (
      <>
        <p>
          {linked
            ? t(
                'Send the assistant another message on {channel}. Messages from before you were approved are not answered.',
                {
                  channel: linked,
                },
              )
            : t('No chat is linked. You can greet the assistant from here, and talk to it in the dashboard.')}
        </p>
        {hasFailed && <ProblemList state={state} go={go} only={isOfAnswer} />}
        {channel && !isWorking && !hasFailed && written}
        {(isWorking || (linked && !channel)) && (
          <Progress text={isWorking ? t('The assistant is writing…') : t('Waiting for your message…')} />
        )}
      </>
    ),
    actions: !linked && (
      <Action label={t('Say hello')} primary disabled={isWorking} run={() => call('sayHello', {})} />
    ),
  };
}

export function useChatSteps(props: PageProps): Step[] {
  const { access, runs } = props.state;
  const { value: listed } = useLoaded(() => call('listAccess', {}), [access.revision]);
  const looksSince = (useNow(LOOK_MS) - (runs.answeredAt ?? 0)) / LOOK_MS;
  const { value: reply } = useLoaded(
    async () => (runs.answeredAt && isConnected(props) ? call('latestReply', {}) : null),
    [runs.answeredAt, isConnected(props), Math.min(Math.floor(looksSince), MOST_LOOKS)],
  );
  const rows = listed?.rows ?? [];
  const linked = useLinked(props.state.channels.channels);
  return [
    chatStep(props, linked),
    ownerStep(props, linked, rows),
    replyStep(props, linked[0]?.label, reply, rows),
  ];
}
