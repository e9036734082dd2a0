// git's own rules. It is the commonest command, and its subcommand says what its other words mean.

/** What a subcommand's arguments must match. Those are joined by spaces, with one at each end. */
type Rules = Record<string, RegExp>;

const ALWAYS = /^/;
const UNLESS_DRY_RUN = /^(?!.* (-[a-z]*n[a-z]*|--dry-run) )/;

const RUNS_ANOTHER: Rules = {
  'filter-branch': ALWAYS,
  submodule: / foreach /,
  bisect: / run /,
  rebase: / -[a-z]*x/,
  difftool: / (-[a-z]*x|--extcmd)/,
  grep: / (-O|--open)/,
  clone: / (-[cu]|--config|--template|ext::)/,
  // Dozens of settings name a program, so it is the harmless ones that are listed.
  config: / (?!(user|pull|push|branch|init|color)\.)[\w-]+\.\S+ [^-]/,
};

const DESTROYS: Rules = {
  rm: /^(?!.* --cached )/,
  clean: UNLESS_DRY_RUN,
  prune: UNLESS_DRY_RUN,
  'filter-repo': ALWAYS,
  'update-ref': ALWAYS,
  restore: /^(?! (--staged|-S) (?!(.* )?-))/,
  reset: / --(ha|me|k)/,
  // A path discards changes, and is told from a branch by its place or its ending.
  checkout:
    / (--|-[a-zA-Z]*[fBp]|--(force|ours|theirs|patch|pathspec)\S*) |^ [^-]\S* [^-]|(\.[a-zA-Z]*|\/) $/,
  switch: / (-[a-zA-Z]*[fC]|--force\S*|--discard-changes) /,
  push: / (-[a-z]*[fd]|--(force|delete|mirror|prune)|[+:])/,
  branch: / (-[a-zA-Z]*[dDfM][a-zA-Z]*|--delete|--force) /,
  tag: / (-[a-z]*[df][a-z]*|--delete|--force) /,
  stash: /^ (drop|clear) /,
  reflog: /^ (expire|delete|drop) /,
  worktree: /^ remove /,
  remote: /^ (rm|remove) /,
  submodule: / deinit /,
  gc: / --prune/,
};

const TAKES_VALUE = ['-C', '--git-dir', '--work-tree', '--namespace', '--attr-source'];

export function gitRisk(args: string[]): 'runs' | 'destroys' | undefined {
  const at = args.findIndex(
    (word, index) => !word.startsWith('-') && !TAKES_VALUE.includes(args[index - 1] ?? ''),
  );
  if (args.slice(0, Math.max(at, 0)).some((option) => /^(-c|--config-env)/.test(option))) return 'runs';
  const subcommand = args[at] ?? '';
  const rest = ` ${args.slice(at + 1).join(' ')} `;
  const fits = (rules: Rules): boolean => Object.hasOwn(rules, subcommand) && rules[subcommand]!.test(rest);
  if (fits(RUNS_ANOTHER)) return 'runs';
  return fits(DESTROYS) ? 'destroys' : undefined;
}
