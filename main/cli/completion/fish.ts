// Completion for fish.
import type { Completion } from '../command.ts';
import type { State } from './states.ts';

const quoted = (text: string): string => `'${text.replace(/[\\']/g, '\\$&')}'`;

const line = ({ word, about }: Completion): string => quoted(word) + (about ? `\\t${quoted(about)}` : '');

const branch = ({ name, words, flags, files }: State): string => `        case ${quoted(name)}
            set offers ${[...words, ...flags].map(line).join(' ')}${files ? ' :files' : ''}`;

export const fish = (states: State[]): string => `# fish completion for clawtray
function __clawtray_state
    set -l offers
    switch $argv[1]
${states.map(branch).join('\n')}
        case '*'
            return 1
    end
    printf '%s\\n' $offers
end

function __clawtray
    set -l state clawtray
    set -l value
    set -l closed
    set -l current (commandline -ct)
    for word in (commandline -opc)[2..-1]
        if set -q value[1]
            set value
        else if test "$word" = --
            __fish_complete_path "$current"
            return
        else if string match -q -- '-*' $word
            __clawtray_state "$state $word" >/dev/null; and set value "$state $word"
        else if not set -q closed[1]; and __clawtray_state "$state $word" >/dev/null
            set state "$state $word"
        else
            set closed 1
        end
    end
    if set -q value[1]
        __clawtray_state $value | string match -r '.+'
    else if string match -q -- '-*' "$current"
        __clawtray_state $state | string match -- '-*'
    else if set -q closed[1]
        return
    else if contains -- :files (__clawtray_state $state)
        __fish_complete_path "$current"
    else
        __clawtray_state $state | string match -v -- '-*'
    end
end

complete -c clawtray -e
complete -c clawtray -f -a '(__clawtray)'`;
