// Completion for zsh. It works both when it is evaluated and as a file `_clawtray` on `fpath`.
import { shellWord } from '../../../common/text.ts';
import type { Completion } from '../command.ts';
import type { State } from './states.ts';

const list = (offers: Completion[]): string =>
  `(${offers.map(({ word, about }) => shellWord(about ? `${word}:${about}` : word)).join(' ')})`;

const branch = ({ name, words, flags, files }: State): string =>
  `    ${shellWord(name)}) offers=${list(words)} flags=${list(flags)} files=${files ? 1 : ''} ;;`;

export const zsh = (states: State[]): string => `#compdef clawtray
_clawtray_state() {
  case $1 in
${states.map(branch).join('\n')}
    *) return 1 ;;
  esac
}

_clawtray() {
  local at=clawtray value= closed= files word
  local -a offers flags
  for word in "\${(@)words[2,CURRENT-1]}"; do
    if [[ -n $value ]]; then
      value=
    elif [[ $word == -- ]]; then
      _files
      return
    elif [[ $word == -* ]]; then
      _clawtray_state "$at $word" && value="$at $word"
    elif [[ -z $closed ]] && _clawtray_state "$at $word"; then
      at="$at $word"
    else
      closed=1
    fi
  done
  _clawtray_state "\${value:-$at}"
  if [[ -n $value ]]; then
    _describe value offers
  elif [[ $PREFIX == -* ]]; then
    _describe flag flags
  elif [[ -n $closed ]]; then
    return 1
  elif [[ -n $files ]]; then
    _files
  else
    _describe argument offers
  fi
}

if [[ $funcstack[1] == _clawtray ]]; then
  _clawtray "$@"
else
  (( $+functions[compdef] )) || { autoload -Uz compinit && compinit -i }
  compdef _clawtray clawtray
fi`;
