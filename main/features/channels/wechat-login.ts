// WeChat's QR login, driven through what `openclaw channels login` prints.
import { stripVTControlCharacters } from 'node:util';
import { t } from '../../../common/i18n.ts';
import type { Turn } from '../../../common/turn.ts';
import { succeeded } from '../../base/run.ts';
import { loginByCommand } from '../../openclaw/cli/channels.ts';
import type { OpenClaw } from '../../openclaw/command.ts';
import { NEEDS_STATE_ALONE } from '../../openclaw/refusals.ts';
import { LoginExpired, type LoginFlow } from './login-flow.ts';

const CODE_LIFETIME_MS = 5 * 60_000;
/** After it has said "connected" it still tells the gateway; past this it has only failed to exit. */
const WRAP_UP_MS = 30_000;

// The plugin's own words. Its prompts end without a line break.
const SIGNS =
  /(?<link>^https:\/\/\S+(?=\r?\n))|(?<refreshing>正在刷新)|(?<scanned>正在验证)|(?<ask>输入手机微信显示的数字)|(?<again>数字不匹配)|(?<done>已将此 OpenClaw 连接到微信|已连接过此 OpenClaw)|(?<expired>二维码多次失效|登录超时)|(?<blocked>多次输入错误，连接流程已停止)/m;

// oxlint-disable-next-line no-control-regex
const CUT_CODE = /(\x1b\[?[\d;?]{0,20})$/;

/** WeChat's refreshed codes and its verification number only pass through the CLI's pipes. */
export async function wechatLogin(turn: Turn, openclaw: OpenClaw, flow: LoginFlow): Promise<void> {
  const lingering = new AbortController();
  let timer: ReturnType<typeof setTimeout> | undefined;
  let [unread, unfinished] = ['', ''];
  let ending: 'done' | 'expired' | 'blocked' | undefined;
  let type = (_line: string): unknown => undefined;

  function onOutput(text: string): void {
    // A colour code that the pipe has cut waits for its end.
    const [whole, cut = ''] = (unfinished + text).split(CUT_CODE);
    unread += stripVTControlCharacters(whole!);
    unfinished = cut;
    for (let sign; (sign = SIGNS.exec(unread)); unread = unread.slice(sign.index + sign[0].length)) {
      const { link, refreshing, scanned, ask, again, done, expired } = sign.groups!;
      if (link) flow.show(link, CODE_LIFETIME_MS);
      else if (refreshing ?? scanned) flow.mark(scanned ? 'scanned' : 'refreshing');
      else if (ask ?? again) void flow.askNumber(Boolean(again)).then((number) => type(`${number}\n`));
      else ending ??= done ? 'done' : expired ? 'expired' : 'blocked';
      if (done) timer ??= setTimeout(() => lingering.abort(), WRAP_UP_MS);
    }
    unread = unread.slice(unread.lastIndexOf('\n') + 1).slice(-4096);
  }

  const outcome = await loginByCommand(openclaw, flow, {
    turn,
    interactive: true,
    timeoutMs: 600_000,
    signal: AbortSignal.any([flow.signal, lingering.signal]),
    onSpawn: ({ stdin }) => (type = (line) => stdin.write(line)),
    onOutput,
  }).catch((error: Error) => error);
  clearTimeout(timer);
  // It may print an unrelated error after succeeding, so its exit code does not decide.
  if (ending === 'done') return;
  if (ending === 'expired') throw new LoginExpired();
  if (ending === 'blocked') throw new Error(t('The number was wrong too many times. Try again later.'));
  if (outcome instanceof Error) throw outcome;
  if (NEEDS_STATE_ALONE.test(outcome.stderr + outcome.stdout))
    throw new Error(
      t(
        'This version of OpenClaw links WeChat only while the gateway is stopped. Stop the gateway, link WeChat, then start the gateway.',
      ),
    );
  succeeded({ ...outcome, stdout: '' });
  throw new Error(t('The login ended without being confirmed.'));
}
