// Completion for bash, back to the 3.2 of macOS. It needs no bash-completion package.
import { shellWord } from '../../../common/text.ts';
import type { Completion } from '../command.ts';
import type { State } from './states.ts';

const list = (offers: Completion[]): string => shellWord(offers.map(({ word }) => word).join(' '));

const branch = ({ name, words, flags, files }: State): string =>
  `    ${shellWord(name)}) offers=${list(words)} flags=${list(flags)} files=${files ? 1 : ''} ;;`;

export const bash = (states: State[]): string => `# bash completion for clawtray
_clawtray_state() {
  case $1 in
${states.map(branch).join('\n')}
    *) return 1 ;;
  esac
}

_clawtray() {
  local state=clawtray value= closed= offers flags files word IFS=$' \\t\\n'
  local current=\${COMP_WORDS[COMP_CWORD]}
  COMPREPLY=()
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    if [[ $value ]]; then
      # bash splits --flag=value into three words.
      [[ $word == = ]] || value=
    elif [[ $word == -- ]]; then
      compopt -o default 2>/dev/null
      return 0
    elif [[ $word == -* ]]; then
      if _clawtray_state "$state $word"; then value="$state $word"; fi
    elif [[ ! $closed ]] && _clawtray_state "$state $word"; then
      state="$state $word"
    else
      closed=1
    fi
  done
  _clawtray_state "\${value:-$state}"
  if [[ $value ]]; then
    current=\${current#=}
  elif [[ $current == -* ]]; then
    offers=$flags
  elif [[ $closed ]]; then
    offers=
  elif [[ $files ]]; then
    compopt -o default 2>/dev/null
  fi
  for word in $offers; do
    if [[ $word == "$current"* ]]; then COMPREPLY+=("$word"); fi
  done
}

complete -F _clawtray clawtray`;
