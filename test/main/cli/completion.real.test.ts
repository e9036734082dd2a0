// Each script in its own shell, with no Clawtray running. In bash and zsh a real Tab is pressed.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readText } from '../../../main/base/files.ts';
import { cli } from '../../support/clawtray.ts';
import { writeFile } from '../../support/home.ts';
import { scratchHome } from '../../support/scratch.ts';
import { inTerminal } from '../../support/terminal.ts';

/** What is typed, and what Tab adds. */
const CASES = [
  ['stat', 'us'],
  ['stop-', 'everything'],
  ['access ask', '-first'],
  ['access ask-first --u', 'ndo'],
  ['access keep --j', ''],
  ['access --json remo', 'ved'],
  ['status --u', ''],
  ['status no', ''],
  ['logs ga', 'teway'],
  ['logs --lines 5 ga', 'teway'],
  ['logs --search ga', ''],
  ['logs gateway ga', ''],
  ['logs gateway --li', 'nes'],
  ['runs --since y', 'esterday'],
  ['runs --since today --a', 'gent'],
  ['update undo --t', ''],
  ['completion p', 'owershell'],
  ['help secrets mi', 'grate'],
  ['settings get dai', 'lyLimit'],
  ['settings get autoRestore t', ''],
  ['settings set autoRestore t', 'rue'],
  ['settings set autoRestore true --j', 'son'],
  ['settings set dailyLimit n', 'one'],
  ['settings set pastedF', ''],
  ['settings set nodePath no', 'de-file'],
  ['ensure -- no', 'de-file'],
];
const COMPLETED = CASES.map(([typed, added]) => `clawtray ${typed}${added}`);

async function homeWithScript(shell, language) {
  const home = await scratchHome();
  home.env.CLAWTRAY_LANG = language;
  writeFile(join(home.folder, 'node-file'), '');
  const { code, stdout } = await cli(home, ['completion', shell]);
  expect([code, existsSync(home.data)]).toEqual([0, false]);
  writeFile(join(home.folder, 'functions', '_clawtray'), stdout);
  return home;
}

const EVALUATE = 'eval "$(cat functions/_clawtray)"';
/** Ctrl-T saves the line and clears it. */
const BASH = `bind -x '"\\C-t": echo "$READLINE_LINE" >>lines; READLINE_LINE='`;
const ZSH = 'save() { print -r -- $BUFFER >>lines; BUFFER= }; zle -N save; bindkey -e; bindkey "^T" save';

test.each([
  ['bash', 'evaluated', 'en', `${BASH}; ${EVALUATE}`],
  ['zsh', 'evaluated', 'en', `${ZSH}; ${EVALUATE}`],
  ['zsh', 'on fpath', 'zh-CN', `${ZSH}; fpath+=$PWD/functions; autoload compinit; compinit -u`],
])('%s, %s, in %s', async (shell, _how, language, setUp) => {
  const home = await homeWithScript(shell, language);
  writeFile(join(home.folder, `.${shell}rc`), `${setUp}\nPS1=ready:`);
  writeFile(join(home.folder, '.zshenv'), 'unsetopt global_rcs');
  const terminal = inTerminal(home, [shell, '-i']);
  await terminal.shows('ready:');
  terminal.type(`${CASES.map(([typed]) => `clawtray ${typed}\t\x14`).join('')}exit\n`);
  await terminal.exitCode;
  expect(readText(join(home.folder, 'lines')).trim().split(/ *\n/)).toEqual(COMPLETED);
});

test.each(['en', 'zh-CN'])('fish, in %s', async (language) => {
  const home = await homeWithScript('fish', language);
  const complete = (lines) =>
    execFileSync(
      'fish',
      [
        '--no-config',
        '-c',
        'source functions/_clawtray; for line in $argv; complete -C $line; echo .; end',
        ...lines,
      ],
      { env: { ...home.env, LANG: 'C.UTF-8' }, cwd: home.folder, encoding: 'utf8' },
    ).split(/^\.\n/m);
  const offers = complete(CASES.map(([typed]) => `clawtray ${typed}`));
  const completed = CASES.map(([typed], at) => {
    const last = typed.split(' ').at(-1);
    // fish also offers what only contains the word.
    const words = offers[at]
      .split('\n')
      .map((line) => line.split('\t')[0])
      .filter((word) => word.startsWith(last));
    return `clawtray ${typed}${words.map((word) => word.slice(last.length)).join('|')}`;
  });
  expect(completed).toEqual(COMPLETED);
  expect(complete(['clawtray dri'])[0]).toContain(
    language === 'en' ? 'drift\tShow changes to OpenClaw’s config' : 'drift\t显示 OpenClaw 配置的更改',
  );
});
