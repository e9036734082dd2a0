// A consistent copy of a database that the gateway may be writing to.
import { t } from '../../../common/i18n.ts';
import { run, type RunOptions } from '../../base/run.ts';

/** With no log, nobody has it open, and even a reader would create one. */
const COPY = `
  const [from, to] = process.argv.slice(1);
  const url = require('node:url').pathToFileURL(from);
  url.search = require('node:fs').existsSync(from + '-wal') ? 'mode=ro' : 'immutable=1';
  const database = new (require('node:sqlite').DatabaseSync)(url.href, { readOnly: true });
  database.exec('PRAGMA busy_timeout = 30000');
  database.prepare('VACUUM INTO ?').run(to);`;

/** `node` is the path of one that has node:sqlite. */
export async function copyDatabase(
  node: string,
  from: string,
  to: string,
  options: RunOptions,
): Promise<void> {
  const args = ['--no-warnings', '-e', COPY, from, to];
  const { code, stderr } = await run(
    { command: node, args, env: { SYSTEMROOT: process.env.SYSTEMROOT } },
    options,
  );
  if (code !== 0)
    throw new Error(
      t('OpenClaw’s database could not be copied: {cause}. Run “openclaw doctor”.', {
        cause: /^Error: (.*)/m.exec(stderr)?.[1] ?? String(code),
      }),
    );
}
