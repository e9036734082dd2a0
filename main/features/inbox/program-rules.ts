// The programs that deserve a second look, by name. They catch what is plain to see, and say nothing
// of what a script or a package does once it runs.

/** Programs, and what their arguments must match. Those are joined by spaces, with one at each end. */
export type Rule = [programs: RegExp, args?: RegExp];

const named = (names: string): RegExp => new RegExp(`^(${names.trim().split(/\s+/).join('|')})(-?[\\d.]+)?$`);

/** They only read, print or make something empty, so their arguments are not commands, whatever they spell. */
export const READERS = named(`
  ls dir cat bat head tail less more wc stat file du df tree diff cmp echo printf [ef]?grep rg ag jq
  man info tldr which whereis where type pgrep basename dirname realpath readlink test get-[a-z]+
  g?find cd mkdir touch`);

export const ELEVATORS = named('sudo sudo-rs sudoedit doas su pkexec run0 runuser gosu setpriv runas gsudo');

export const RUNS_ANOTHER: Rule[] = [
  [
    named(`
      eval exec source \\. builtin coproc alias trap enable xargs parallel g?env cross-env dotenv nohup g?nice ionice chrt taskset
      g?time g?timeout watch watchexec hyperfine concurrently entr stdbuf unbuffer setsid flock script caffeinate sandbox-exec xcrun busybox toybox
      chroot proot bwrap firejail unshare nsenter setarch linux numactl cpulimit catchsegv eatmydata strace
      ltrace valgrind proxychains torify torsocks xvfb-run systemd-run at batch mosh sshpass sg nix-shell xterm let
      noglob nocorrect repeat cmd powershell pwsh wsl start start-process saps iex invoke-expression
      invoke-command icm mshta rundll schtasks`),
  ],
  [named('ssh tmux screen'), /^(?! (-V|-?ls|list-\w+) $)/],
  [named('nc ncat netcat'), / (-[a-z]*[ec]|--sh-exec)/],
  [named('socat'), /(exec|system):/i],
  [named('man less'), / (-P|\+!)/],
  [named('printf'), /^ -v/],
  [named('arch'), /\S/],
  [named('command'), /^(?! -[vV] )/],
  [named('g?find'), / -(exec|ok)(dir)? /],
  [named('fd fdfind'), / (-[a-zA-Z]*[xX]|--exec)/],
  [named('npx npm pnpm yarn'), / (-c|--call|--shell-mode|--script-shell)[ =]/],
  [named('docker podman nerdctl kubectl oc lxc incus docker-compose'), / (exec|run|debug) /],
  [named('rsync'), / -[a-zA-Z]*e/],
  [named('g?tar bsdtar'), / -[a-zA-Z]*[IF]/],
  [named('n?vim? ex emacs'), / (-c|--cmd|\+)/],
  [named('scp sftp'), / -[oS]/],
  [
    /./,
    / --(exec|execute|exec-path|eval|command|pre|pager|rsh|to-command|checkpoint-action|(use-)?compress-program|(upload|receive)-pack)[ =]/,
  ],
];

const SHELLS = named('sh r?bash a?sh dash zsh m?ksh t?csh fish nu osh yash xonsh elvish');

export const INLINE_CODE: Rule[] = [
  [SHELLS, /^(?! --version $| (-[enuvx]+ )*[^-+\s])| \/dev\//],
  // With no script, it runs whatever the agent types into it later.
  [named('pythonw? py pypy ipython node nodejs deno ruby irb perl php lua'), /^ (-[iqu]* )*$/],
  [named('pythonw? py pypy ipython'), / -[BEIOPRSbdiqsuvx]*c| -m timeit /],
  [named('node nodejs bun deno tsx ts-node'), / (-[ep]|--eval|--print|eval )|data:/],
  [named('ruby perl raku'), / -\w*[eEM]/],
  [named('php'), / (-[rBER]|--run)/],
  [
    named(`r rscript julia elixir iex guile groovy scala scala-cli clojure clj ghci? w?erl gdb expect lua
      luajit tclsh osascript`),
    / -(?!-?(version|help) )/,
  ],
  [named('[gmn]?awk g?sed'), /^(?! --(version|help) $)/],
  [named('psql mysql mariadb sqlite duckdb'), / (\.(shell|system)|\\!|system_)/],
  [named('g?make'), / (-[fE]|--(file|makefile|ev))/],
];

const DESTROYERS = named(`
  g?rm rmdir unlink g?shred srm wipe trash trash-put trash-empty rimraf del erase rd ri truncate tee dd
  mkfs\\S* mke2fs mkswap newfs\\S* wipefs blkdiscard [sc]?fdisk s?gdisk parted diskpart format cryptsetup
  [lvp][vg]remove umount swapoff kill pkill killall xkill taskkill shutdown reboot halt poweroff init telinit
  logoff userdel deluser groupdel usermod passwd chpasswd chown chgrp chattr takeown icacls dropdb dropuser
  ip6?tables nft (remove|clear|stop|restart|format|disable|uninstall)-[a-z]+ set-content out-file`);

export const DESTRUCTIVE: Rule[] = [
  [DESTROYERS],
  [named('g?find'), / -(delete|fprint\w*|fls) /],
  [named('chmod'), / (-[a-zA-Z]*R[a-z]*|--recursive) /],
  // Modes that let everyone write, lock the owner out, or run a file as its owner.
  [named('chmod'), /^( -[cfv])* (0*[0-7]{2}[2367]|0+|[2-7]\d{3}|\S*([+=]\w*s|[ao][+=]\w*w|-r)\w*|\w*=) /],
  [named('mv'), /^( -\S+)* (~\/[^/\s]+\/?|\/(home|Users)(\/[^/\s]+){0,2}\/?) \/(tmp|var|dev)\//],
  [named('cp mv ln install'), / (-[a-zA-Z]*f|--force|\/dev\/|(~|\/)\/? \S)/],
  [named('crontab'), /^(?! -l $)/],
  [named('systemctl service launchctl loginctl sc net ufw'), / (disable|mask|unload|bootout|isolate) /],
  [named('systemctl launchctl loginctl'), / (soft-reboot|poweroff|kexec|rescue|emergency) /],
  [named('docker podman docker-compose'), / down (.* )?(-v|--volumes|--rmi)/],
  [named('diskutil tmutil'), / (erase|delete|zero|random|secure|partition|reformat)/i],
  [named('pacman yay paru'), / -R/],
  [named('dpkg rpm'), / -[rPe] /],
  [named('robocopy'), / \/(mir|purge|move?) /i],
  [named('rclone'), / (sync|move) /],
  [/./, / (migrate:(fresh|refresh)|--accept-data-loss|-auto-approve) /],
  [named('pg_restore'), / (-c|--clean) /],
  [named('history'), / -c /],
  [
    named('psql mysql mariadb sqlite duckdb mongo mongosh redis-cli sqlcmd clickhouse\\S*'),
    /(?<![a-z])(drop(database)?|truncate|(delete|update)(one|many)?|flush(all|db)?|shutdown)(?![a-z])/i,
  ],
  [named('curl wget http https xh gh glab'), /( |-X|=)DELETE /i],
];

/** How nearly every tool with subcommands says it: `docker volume prune`, `rails db:drop`, `rsync --delete`. */
export const DESTRUCTIVE_WORD =
  /^(--?(force-)?|\w+:)?(rmi?|rb|del|delete|destroy|remove|autoremove|purge|prune|erase|wipe|trash|uninstall|unpublish|reset|rollback|truncate|kill|stop|halt|reboot|shutdown|terminate|drain|flush|vacuum)([:=-][\w=-]*)?$/i;

/** Too common a word to count, unless it is the subcommand or has something to drop. */
export const DROPS = /^drop$|(^| )drop[ :-]|(:|--|(db|database|schema) )drop\b/i;

/** The same for handing on a command: `adb shell`, `bundle exec`, `vagrant ssh`. */
export const RUNNING_WORD = /^(exec|eval|shell|ssh|runner|tinker)$/;

/** What follows one of these is a message, a title or a search. */
export const TEXT_OPTION = /^(-[a-z]*m|-[kH]|--(message|title|body|subject|description|grep|search|header))$/;

/** All that `openclaw` and `clawtray` do without changing the assistant, or who may use it. */
export const ONLY_LOOKS =
  /^(status|health|list|get|show|logs|help|inbox|validate|audit|doctor|probe|search)$/;

/** Even reading one hands it to the model. */
export const PRIVATE_KEY = /\.ssh\/id_\w+$|\.aws\/credentials$/;

/** Keys, what runs at login, the system and its programs, and OpenClaw's state outside the workspace. */
export const GUARDED_PLACES = [
  /(^|[/=@])\.(ssh|gnupg|aws|kube|netrc|gitconfig)(\/|$)|@(\S*\/)?\.env$/,
  /(^|[/=])\.(bashrc|bash_profile|bash_login|profile|zshrc|zshenv|zprofile|zlogin)$|\.git\/hooks/,
  /\/(autostart|systemd|fish|LaunchAgents|LaunchDaemons|\.local\/bin)(\/|$)/,
  /(^|=)\/(etc|boot|s?bin|usr\/(local\/)?s?bin)(\/|$)/,
  /\.openclaw[\w-]*(\/(?!workspace|media)|$)|openclaw\.(json|sqlite)/,
];
