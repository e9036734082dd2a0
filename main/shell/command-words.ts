/**
 * The command among a packaged app's arguments, or nothing if they ask for the tray. What comes before it is
 * the system's or Chromium's. `resources/launcher.sh` decides alike.
 */
export function commandWords(words: string[]): string[] | undefined {
  const first = words.findIndex((word) => /^([a-z][a-z-]*|--help|--version|-h|-v)$/i.test(word));
  if (first === -1) return undefined;
  const command = words.slice(first).filter((word) => word !== '--no-sandbox');
  return command[0] === 'run' && command.slice(1).every((word) => word === '--hidden') ? undefined : command;
}
