// `clawtray watch`: a line as each request or problem comes or goes. Clawtray sends them, so nothing is polled.
import { t } from '../../common/i18n.ts';
import { visible } from '../../common/text.ts';
import { isoTime, localTime } from '../../common/time.ts';
import type { Change } from '../control/changes.ts';
import { NotRunning } from '../control/client.ts';
import type { CliCommand } from './command.ts';
import { jsonText, print, say } from './output.ts';

const asJson = (change: Change): string => jsonText({ ...change, at: isoTime(change.at) });

function asLine({ at, event, type, id, title }: Change): string {
  const labels = {
    request: { added: t('New request'), removed: t('Request ended') },
    problem: { added: t('New problem'), removed: t('Problem ended') },
  };
  return visible(`${localTime(at)}  ${labels[type][event]}: ${title}  (${id})`);
}

export const watchCommand: CliCommand = {
  about: () => t('Print a line whenever a request or a problem comes or goes'),
  details: () => [
    t('Starts with those that are already there, and runs until you press Ctrl-C.'),
    t('Exits with 3 when Clawtray quits.'),
  ],
  examples: ['watch', 'watch --json'],
  flags: { json: { about: () => t('Print one JSON object per line, for scripts') } },
  run({ client, flags }) {
    let hasBegun = false;
    function show(changes: unknown): void {
      if (!hasBegun && process.stdout.isTTY)
        say(t('Watching for requests and problems. Press Ctrl-C to stop.'));
      hasBegun = true;
      print(...(changes as Change[]).map(flags.json ? asJson : asLine));
    }
    return new Promise<void>((resolve, reject) => {
      process.once('SIGINT', () => resolve());
      process.stdout.once('error', () => resolve());
      client('watch', {}, show).catch((error) =>
        reject(
          hasBegun && error instanceof NotRunning
            ? new NotRunning(t('The watch has ended, because Clawtray quit or closed the connection.'))
            : error,
        ),
      );
    });
  },
};
