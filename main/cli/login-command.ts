// `clawtray login`: a QR login, drawn in the terminal.
import { messageOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { isOver, loginLabel } from '../../common/wording/channels.ts';
import { follow, offersOf, type CliCommand } from './command.ts';
import { print, say } from './output.ts';
import { ask } from './prompt.ts';

const QUIET_ZONE = 4;

/** Two rows of modules to a line, black on white whatever the terminal's colours. */
function draw(rows: string[]): string[] {
  const dark = (x: number, y: number): number => Number(rows[y]?.[x] ?? 0);
  const span = Array.from({ length: rows.length + 2 * QUIET_ZONE }, (_, at) => at - QUIET_ZONE);
  return span
    .filter((y) => y % 2 === 0)
    .map((y) => `\x1b[30;107m${span.map((x) => ' ▀▄█'[dark(x, y) + 2 * dark(x, y + 1)]).join('')}\x1b[0m`);
}

export const loginCommand: CliCommand = {
  about: () => t('Link a chat account by scanning a QR code'),
  examples: ['login whatsapp', 'login whatsapp --account work'],
  args: [
    {
      name: 'CHANNEL',
      about: () => t('The id of a chat channel, such as whatsapp'),
      offers: () => offersOf('whatsapp', 'openclaw-weixin'),
    },
  ],
  flags: { account: { value: 'ID', about: () => t('The account to link, if the channel has several') } },
  async run({ call, words: [channel], flags }) {
    const id = await call('login', { channel: channel!, accountId: flags.account as string | undefined });
    const cancel = (): Promise<void> => call('cancelLogin', { id }).catch(() => {});
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
      process.on(signal, () => void cancel().then(() => process.exit(1)));
    let shown = '';
    let codeLines = 0;
    return follow(call, async ({ channels: { login } }) => {
      if (login?.id !== id) throw new Error(t('The login was cancelled, or another one replaced it.'));
      if (shown === JSON.stringify(login)) return undefined;
      shown = JSON.stringify(login);
      // A code that is no longer good is wiped off the screen.
      if (codeLines && process.stdout.isTTY) process.stdout.write(`\x1b[${codeLines}F\x1b[J`);
      const code = login.qr ? [...draw(login.qr), loginLabel(login)] : [];
      codeLines = code.length;
      if (login.phase === 'number') {
        await call('answerLogin', { number: (await ask(loginLabel(login))).trim() }).catch((error) =>
          say(messageOf(error)),
        );
        shown = '';
      } else print(...(login.qr ? code : [loginLabel(login)]));
      return isOver(login) ? Number(login.phase !== 'confirmed') : undefined;
    }).finally(cancel);
  },
};
