// `clawtray completion`: prints the script with which a shell completes commands on Tab.
import { t } from '../../common/i18n.ts';
import type { CliCommand } from './command.ts';
import type { Shell } from './completion/index.ts';
import { print } from './output.ts';

const SHELLS: Shell[] = ['bash', 'zsh', 'fish', 'powershell'];

export const completionCommand: CliCommand = {
  about: () => t('Print a script that completes commands when you press Tab'),
  details: () => [
    t('Add the example for your shell to its startup file:'),
    '~/.bashrc, ~/.zshrc, ~/.config/fish/config.fish, $PROFILE',
  ],
  examples: [
    'eval "$(clawtray completion bash)"',
    'eval "$(clawtray completion zsh)"',
    'clawtray completion fish | source',
    'clawtray completion powershell | Out-String | Invoke-Expression',
  ],
  args: [{ name: 'SHELL', about: () => t('bash, zsh, fish or powershell'), choices: SHELLS }],
  async run({ root, words: [shell] }) {
    const { scriptFor } = await import('./completion/index.ts');
    print(await scriptFor(shell as Shell, root));
  },
};
