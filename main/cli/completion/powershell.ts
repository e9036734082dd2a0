// Completion for PowerShell. Where it offers nothing, PowerShell offers files.
import { jsonText } from '../output.ts';
import type { State } from './states.ts';

/** Only ASCII survives every console's code page, and PowerShell takes curly quotes for quotes. */
const tableOf = (states: State[]): string =>
  jsonText(
    states.map(({ name, words, flags }) => ({
      name,
      offers: [...words, ...flags].map(({ word, about }) => ({ word, about: about ?? word })),
    })),
    undefined,
    /['\u007f-\uffff]/g,
  );

export const powershell = (states: State[]): string => `# PowerShell completion for clawtray
Register-ArgumentCompleter -Native -CommandName clawtray, clawtray.cmd, clawtray.exe -ScriptBlock {
    param($current, $ast, $cursor)
    $states = @{}
    foreach ($one in (ConvertFrom-Json '${tableOf(states)}')) { $states[$one.name] = $one.offers }
    $state = 'clawtray'
    $value = $null
    $closed = $false
    foreach ($element in $ast.CommandElements | Select-Object -Skip 1) {
        if ($element.Extent.EndOffset -ge $cursor) { break }
        $word = $element.Extent.Text
        if ($value) { $value = $null }
        elseif ($word -eq '--') { return }
        elseif ($word.StartsWith('-')) { if ($states.ContainsKey("$state $word")) { $value = "$state $word" } }
        elseif (-not $closed -and $states.ContainsKey("$state $word")) { $state = "$state $word" }
        else { $closed = $true }
    }
    $isFlag = $current.StartsWith('-')
    if ($value) { $state = $value } elseif ($closed -and -not $isFlag) { return }
    foreach ($offer in $states[$state]) {
        if ($offer.word.StartsWith('-') -eq $isFlag -and $offer.word.StartsWith($current, 'OrdinalIgnoreCase')) {
            [System.Management.Automation.CompletionResult]::new($offer.word, $offer.word, 'ParameterValue', $offer.about)
        }
    }
}`;
