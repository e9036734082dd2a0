// The command table: what it accepts, what it says about the rest, and its help.
import { readFileSync } from 'node:fs';
import { split } from 'shlex';
import { expect, test } from 'vitest';
import { UsageError } from '../../../main/cli/command.ts';
import { helpOf, overview } from '../../../main/cli/help.ts';
import { parse } from '../../../main/cli/parse.ts';
import { groups, root } from '../../../main/cli/table.ts';
import { subcommandsOf } from '../../../main/cli/usage.ts';

function read(line) {
  const [name, ...args] = split(line);
  return parse(root, name, args);
}

function refusalOf(line) {
  try {
    return read(line);
  } catch (error) {
    expect(error).toBeInstanceOf(UsageError);
    return error.message;
  }
}

const everyCommand = subcommandsOf({ path: [], command: root })
  .flatMap((top) => [top, ...subcommandsOf(top)])
  .map((at) => [at.path.join(' '), at]);

test.each([
  ['run --headless --hidden', 'run', [], { headless: true, hidden: true }],
  ['quit --leave-running --force', 'quit', [], { 'leave-running': true, force: true }],
  ['check --agent main --json', 'check', [], { agent: 'main', json: true }],
  ['runs --since=2h --agent a', 'runs', [], { since: '2h', agent: 'a' }],
  ['logs --lines 5 gateway --search ""', 'logs', ['gateway'], { lines: '5', search: '' }],
  ['logs gateway --search=--help', 'logs', ['gateway'], { search: '--help' }],
  ['ensure --wait -- ls -l --help', 'ensure', ['ls', '-l', '--help'], { wait: true }],
  ['ensure openclaw tui', 'ensure', ['openclaw', 'tui'], {}],
  ['answer q -- --force', 'answer', ['q', '--force'], {}],
  ['answer q -2.5 -', 'answer', ['q', '-2.5', '-'], {}],
  ['access --json removed', 'access removed', [], { json: true }],
  ['access keep a b', 'access keep', ['a', 'b'], {}],
  ['access ask-first --undo', 'access ask-first', [], { undo: true }],
  ['drift revert a.b c', 'drift revert', ['a.b', 'c'], {}],
  ['secrets --yes restore a', 'secrets restore', ['a'], { yes: true }],
  ['secrets rotate gateway.auth.token --yes', 'secrets rotate', ['gateway.auth.token'], { yes: true }],
  ['update --to undo', 'update', [], { to: 'undo' }],
  ['update undo --yes', 'update undo', [], { yes: true }],
  ['settings --json set profile ""', 'settings set', ['profile', ''], { json: true }],
  ['--help access keep', 'help', ['access', 'keep'], {}],
])('“%s” is understood', (line, name, words, flags) => {
  const parsed = read(line);
  expect([parsed.path.join(' '), parsed.words, parsed.flags, parsed.wantsHelp]).toEqual([
    name,
    words,
    flags,
    false,
  ]);
});

test.each([
  ['stauts', 'Unknown command “stauts”. Did you mean “clawtray status”?'],
  ['Status', 'Unknown command “Status”. Did you mean “clawtray status”?'],
  ['aprove x', 'Unknown command “aprove”. Did you mean “clawtray approve”?'],
  ['diag', 'Unknown command “diag”. Did you mean “clawtray diagnostics”?'],
  ['revoke x', 'Unknown command “revoke”. Did you mean “clawtray access revoke”?'],
  ['version', 'Unknown command “version”. Did you mean “clawtray --version”?'],
  ['frobnicate', 'Unknown command “frobnicate”.'],
  ['constructor', 'Unknown command “constructor”.'],
  ['""', 'Unknown command.'],
  ['--json status', 'Put the command first and its flags after it, as in “clawtray status --json”.'],
  ['secrets migarte', 'Unknown command “secrets migarte”. Did you mean “clawtray secrets migrate”?'],
  ['secrets', '“clawtray secrets” needs a subcommand.'],
  ['status --jsno', '“clawtray status” does not take --jsno. Did you mean “--json”?'],
  ['status -json', '“clawtray status” does not take -json. Did you mean “--json”?'],
  ['logs a -search', '“clawtray logs” does not take -search. Did you mean “--search”?'],
  ['setup -y', '“clawtray setup” does not take -y. Did you mean “--yes”?'],
  ['status --constructor', '“clawtray status” does not take --constructor.'],
  ['update undo --to 1', '“clawtray update undo” does not take --to. That flag is for: clawtray update.'],
  ['setup --yes=false', '--yes is a switch, and takes no value.'],
  ['runs --since', '--since needs a value: --since WHEN.'],
  ['runs --agent ""', '--agent needs a value: --agent ID.'],
  [
    'runs --agent --json',
    '--agent needs a value: --agent ID. If the value starts with a dash, write --agent=ID.',
  ],
  ['approve', '“clawtray approve” needs another argument:'],
  ['approve a b', '“clawtray approve” was given too many arguments.'],
  ['completion zhs', 'SHELL must be one of: bash, zsh, fish, powershell. Did you mean “zsh”?'],
])('“%s” is refused', (line, words) => expect(refusalOf(line).split('\n')[0]).toBe(words));

test('a refusal shows what is missing, the usage, and where the help is', () => {
  expect(refusalOf('access revoke')).toBe(
    [
      '“clawtray access revoke” needs another argument:',
      '  ID  The id of an entry in “clawtray access”',
      'Usage:',
      '  clawtray access revoke ID',
      'For more, run “clawtray access revoke --help”.',
    ].join('\n'),
  );
});

test.each([
  'sk-planted123',
  'secrets sk-planted123',
  'secrets set a planted',
  'secrets set a --planted',
  'secrets set a -planted',
  'secrets rotate planted',
  'answer q --planted',
  'status --token=planted',
  'status --json=planted',
  'status --planted\x1b[2J',
  'settings set remote --sk-planted123',
  'runs --since --planted',
])('the refusal of %j does not repeat what may be a secret', (line) => {
  expect(refusalOf(line)).toContain('--help');
  expect(refusalOf(line)).not.toContain('planted');
});

test.each(everyCommand)(
  'the help of “%s” explains each of its flags, and its examples are valid',
  (name, at) => {
    for (const flag of ['--help', '-h'])
      expect(read(`${name} --bogus ${flag}`)).toMatchObject({ path: at.path, wantsHelp: true });
    const lines = helpOf(at);
    const explained = lines.flatMap((line) => /^ {2}--([\w-]+)( [A-Z]+)? {2,}\S/.exec(line)?.[1] ?? []);
    expect(explained).toEqual(Object.keys(at.command.flags ?? {}));
    const examples = lines.slice(lines.indexOf('Examples:') + 1);
    expect(examples).not.toEqual([]);
    for (const example of examples)
      expect(read(/clawtray ([^|)]+)/.exec(example)[1]).path.join(' ')).toMatch(new RegExp(`^${name}\\b`));
  },
);

test.each(everyCommand.filter(([, at]) => at.command.run))(
  'the reference has “%s” with its flags',
  (name, at) => {
    const page = readFileSync(new URL('../../../docs/reference/command-line.md', import.meta.url), 'utf8');
    const syntax = [...page.matchAll(/^\| `([^`]+)`/gm)].map(([, text]) => text);
    const row = syntax.find((text) => `${text} `.startsWith(`${name} `));
    expect(row.match(/--[\w-]+/g)?.toSorted() ?? []).toEqual(
      Object.keys(at.command.flags ?? {})
        .map((flag) => `--${flag}`)
        .toSorted(),
    );
  },
);

test('the overview has a line for each command, under its group', () => {
  const lines = overview(root, groups);
  const names = lines.flatMap((line) => /^ {2}([a-z-]+) {2,}\S/.exec(line)?.[1] ?? []);
  expect(names).toEqual(Object.keys(root.subcommands));
  expect(lines[lines.indexOf('Answer requests:') + 1]).toMatch(/^ {2}inbox +List the requests/);
});
