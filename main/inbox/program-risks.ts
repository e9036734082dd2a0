// What a program and its arguments do that deserves a second look. It goes by names, so it catches
// what is plain to see, and says nothing of what a script or a package does once it runs.
import { t } from '../base/i18n.ts';
import { nameOf } from '../base/text.ts';

/** Programs, and what their arguments must match. Those are joined by spaces, with one at each end. */
type Rule = [programs: RegExp, args?: RegExp];

const named = (names: string): RegExp => new RegExp(`^(${names.trim().split(/\s+/).join('|')})(-?[\\d.]+)?$`);

/** They only read or print, so their arguments are not commands, whatever they spell. */
const READERS = named(`
  ls dir cat bat head tail less more wc stat file du df tree diff cmp echo printf [ef]?grep rg ag jq
  man info tldr which whereis where type pgrep basename dirname realpath readlink test get-[a-z]+`);

const GIT = named('git');

const ELEVATORS = named('sudo sudoedit doas su pkexec run0 runuser gosu setpriv runas gsudo');

const RUNS_ANOTHER: Rule[] = [
  [
    named(`
      eval exec source \\. builtin coproc alias trap enable xargs parallel env nohup nice ionice chrt taskset
      time timeout watch entr stdbuf unbuffer setsid flock script caffeinate sandbox-exec xcrun busybox toybox
      chroot proot bwrap firejail unshare nsenter setarch linux numactl cpulimit catchsegv eatmydata strace
      ltrace valgrind proxychains torify torsocks xvfb-run systemd-run at batch ssh mosh sshpass tmux screen
      noglob nocorrect repeat cmd powershell pwsh wsl start start-process saps iex invoke-expression
      invoke-command icm mshta rundll schtasks`),
  ],
  [named('arch'), /\S/],
  [named('command'), /^(?! -[vV] )/],
  [named('g?find'), / -(exec|ok)(dir)? /],
  [named('fd fdfind'), / (-[a-zA-Z]*[xX]|--exec)/],
  [named('npx npm pnpm yarn'), / (-c|--call|--shell-mode|--script-shell)[ =]/],
  [named('docker podman nerdctl kubectl oc lxc incus docker-compose'), / (exec|run|debug) /],
  [GIT, /^( -C \S+| --\S+)* -c /],
  [GIT, / (foreach |filter-branch |bisect run |--config-env|--extcmd|ext::)/],
  [GIT, / (rebase|difftool) (.* )?-[a-z]*x/],
  [GIT, / grep (.* )?(-O|--open)/],
  [GIT, / config (.* )?(alias\.|core\.(pager|editor|sshcommand|hookspath|fsmonitor))\S* \S/i],
  [named('rsync'), / -[a-zA-Z]*e/],
  [named('g?tar bsdtar'), / -[a-zA-Z]*[IF]/],
  [named('n?vim? ex emacs'), / (-c|--cmd|\+)/],
  [named('scp sftp'), / -[oS]/],
  [
    /./,
    / --(exec|exec-path|eval|command|pre|pager|rsh|to-command|checkpoint-action|(use-)?compress-program|(upload|receive)-pack)[ =]/,
  ],
];

const SHELLS = named('sh r?bash a?sh dash zsh m?ksh t?csh fish nu osh yash xonsh elvish');

const INLINE_CODE: Rule[] = [
  [SHELLS, /^ [-+](?!-version )| -[a-z]*c/],
  // With no script, it runs whatever the agent types into it later.
  [SHELLS, /^ $/],
  [named('pythonw? py pypy node nodejs deno ruby irb perl php lua'), /^ (-i? )?$/],
  [named('pythonw? py pypy'), / -[a-zA-Z]*c/],
  [named('node nodejs bun deno tsx ts-node'), / (-[ep]|--eval|--print|eval )|data:/],
  [named('ruby perl raku'), / -\w*[eEM]/],
  [named('php'), / (-[rBER]|--run)/],
  [
    named(`r rscript julia elixir iex guile groovy scala scala-cli clojure clj ghci? w?erl gdb expect lua
      luajit tclsh osascript`),
    / -(?!-?(version|help) )/,
  ],
  [named('[gmn]?awk g?sed'), /^(?! --(version|help) $)/],
  [named('g?make'), / (-[fE]|--(file|makefile|ev))/],
];

const DESTROYERS = named(`
  rm rmdir unlink shred srm wipe trash trash-put trash-empty rimraf del erase rd ri truncate tee dd
  mkfs\\S* mke2fs mkswap newfs\\S* wipefs blkdiscard [sc]?fdisk s?gdisk parted diskpart format cryptsetup
  [lvp][vg]remove umount swapoff kill pkill killall xkill taskkill shutdown reboot halt poweroff init telinit
  logoff userdel deluser groupdel usermod passwd chpasswd chown chgrp chattr takeown icacls dropdb dropuser
  ip6?tables nft (remove|clear|stop|restart|format|disable|uninstall)-[a-z]+ set-content out-file`);

const DESTRUCTIVE: Rule[] = [
  [DESTROYERS],
  [named('g?find'), / -(delete|fprint\w*|fls) /],
  [
    named('chmod'),
    / (-[a-zA-Z]*R|--recursive|0*[0-7]{2}[2367] |0+ |[2-7]\d{3} |\w*[+=]\w*s|[ao]+[+=]\w*w|\w*-\w*r)/,
  ],
  [named('cp mv ln install'), / (-[a-zA-Z]*f|--force|\/dev\/|(~|\/)\/? \S)/],
  [named('crontab'), /^(?! -l $)/],
  [named('systemctl service launchctl loginctl sc net ufw'), / (stop|disable|mask|unload|bootout|isolate) /],
  [named('systemctl launchctl loginctl'), / (reboot|soft-reboot|poweroff|halt|kexec|rescue|emergency) /],
  [named('docker podman docker-compose'), / down (.* )?(-v|--volumes|--rmi)/],
  [named('diskutil'), / (erase|zero|random|secure|partition|reformat)/i],
  [named('pacman yay paru'), / -R/],
  [named('dpkg rpm'), / -[rPe] /],
  [named('robocopy'), / \/(mir|purge|move?) /i],
  [named('history'), / -c /],
  [
    named('psql mysql mariadb sqlite duckdb mongo mongosh redis-cli sqlcmd clickhouse\\S*'),
    /(?<![a-z])(drop|truncate|delete|update|flush|shutdown)/i,
  ],
  [named('curl http https xh'), /(?<![a-z])DELETE /],
  [GIT, / (rm|clean|restore|prune|filter-repo|update-ref) /],
  [GIT, / reset (.* )?--(ha|me|k)/],
  [GIT, / (checkout|switch) (.* )?(--|\.|-[a-zA-Z]*[fBC]|--force\S*|--discard-changes) /],
  [GIT, / push (.* )?(-[a-z]*[fd]|--(force|delete|mirror|prune)|[+:])/],
  [GIT, / (branch|tag) (.* )?(-[a-zA-Z]*[dDfM][a-zA-Z]*|--delete|--force) /],
  [GIT, / (stash|reflog|worktree|remote) (drop|clear|expire|delete|remove) /],
  [GIT, / gc (.* )?--prune/],
];

/** How nearly every tool with subcommands says it: `docker volume prune`, `rails db:drop`, `rsync --delete`. */
const DESTRUCTIVE_WORD =
  /^(--?|\w+:)?(rmi?|rb|del|delete|destroy|remove|autoremove|purge|prune|drop|erase|wipe|uninstall|unpublish|reset|truncate|kill|terminate|flush|vacuum)([:=-][\w=-]*)?$/i;
/** Past this, a word that is no option is more likely a name than a subcommand. */
const DEEPEST_SUBCOMMAND = 4;

/** Keys, what runs at login, the system, and OpenClaw's own settings. */
const GUARDED_PLACE =
  /(^|[/=@])\.(ssh|gnupg|aws|kube|bashrc|bash_profile|zshrc|zshenv|zprofile|profile|gitconfig)(\/|$)|(^|=)\/(etc|boot)(\/|$)|\.git\/hooks|\/(autostart|LaunchAgents|LaunchDaemons)(\/|$)|openclaw\.(json|sqlite)/;

const programOf = (word: string): string =>
  word
    .replace(/^.*\//s, '')
    .toLowerCase()
    .replace(/\.(exe|com|cmd|bat)$/, '');

function fits(rules: Rule[], [first = '', ...args]: string[]): boolean {
  const program = programOf(first);
  // A space within one word must not make a message look like options.
  const line = ` ${args.map((word) => `${word.replace(/\s/g, '_')} `).join('')}`;
  return rules.some(([programs, pattern]) => programs.test(program) && (pattern?.test(line) ?? true));
}

/** Whether a command hands its later words to a shell, to sudo or to `rm`, as `uv run` and its like do. */
function carries(words: string[]): boolean {
  return words.slice(1, 12).some((word, index) => {
    const rest = words.slice(index + 1);
    const dangerous = /^(sudo|doas|rm|rimraf|shred|dd|mkfs\S*)$/.test(programOf(word));
    return rest.length > 1 && (dangerous || fits(INLINE_CODE, rest));
  });
}

export function destroys(words: string[]): boolean {
  const program = programOf(words[0] ?? '');
  if (fits(DESTRUCTIVE, words)) return true;
  // git's own rule is complete, and `git fetch --prune` is harmless.
  if (READERS.test(program) || program === 'git') return false;
  const args = words.slice(1);
  const subcommands = args.filter((word) => !word.startsWith('-')).slice(0, DEEPEST_SUBCOMMAND);
  const options = program.endsWith('find') ? [] : args.filter((word) => word.startsWith('-'));
  return [...subcommands, ...options].some((word) => DESTRUCTIVE_WORD.test(word));
}

export function programRisks(words: string[]): string[] {
  const [first, ...args] = words;
  if (first === undefined) return [];
  if (/^\w+\+?=/.test(first) || /^(export|declare|typeset|readonly|local|unset|set|setx)$/.test(first))
    return [t('It sets environment variables, which can change what a command does.')];
  // The ellipsis is the gateway's mask, which has a reason of its own.
  if (/[^ -~…]/.test(programOf(first)))
    return [t('The program’s name has letters that can pass for others.')];
  const name = programOf(first);
  const program = nameOf(name);
  if (ELEVATORS.test(name))
    return [t('“{program}” runs a command as another user, such as root.', { program })];
  if (fits(INLINE_CODE, words)) return [t('“{program}” is given code to run.', { program })];
  if (fits(RUNS_ANOTHER, words)) return [t('“{program}” runs another command.', { program })];
  if (destroys(words)) return [t('“{program}” deletes, overwrites or stops something.', { program })];
  if (READERS.test(name)) return [];
  if (name !== 'git' && carries(words)) return [t('“{program}” runs another command.', { program })];
  if (args.some((word) => GUARDED_PLACE.test(word)))
    return [t('It touches keys, start-up files or system settings.')];
  return [];
}
