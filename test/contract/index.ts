// `npm run contract -- RELEASE…` shows what Clawtray uses of OpenClaw that is gone or changed in each release. One is a
// version, a tag of the registry's, `oldest`, or the folder of an installed package. `--record` rewrites pinned.txt.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { messageOf } from '../../common/errors.ts';
import { OLDEST_SUPPORTED } from '../../main/openclaw/supported.ts';
import { cached, npm, pinnedOpenClaw } from '../../scripts/tools.ts';
import { DECLARED } from '../support/declared.ts';
import { LAST_CALLS, exercise } from '../support/exercise.ts';
import { startLivedIn } from '../support/lived-in.ts';
import { PINNED } from '../support/pins.ts';
import { findFlags, readOutputs } from './commands.ts';
import { RECORDED, differences, newFindings } from './findings.ts';
import { findFields, findMethods } from './gateway.ts';
import { copingWith } from './known.ts';
import { findNames } from './names.ts';
import { findTables } from './tables.ts';

function versionOf(release) {
  if (release === 'oldest') return OLDEST_SUPPORTED;
  if (release === PINNED.openclaw) return release;
  const view = [process.env.npm_execpath, 'view', `openclaw@${release}`, 'version', '--loglevel=silent'];
  try {
    return /^\S+$/.exec(execFileSync(process.execPath, view, { encoding: 'utf8' }).trim())[0];
  } catch {
    throw new Error('It is no installed package, and the registry names no one release for it.');
  }
}

async function entryOf(release) {
  const installed = resolve(process.env.INIT_CWD ?? '', release, 'openclaw.mjs');
  if (existsSync(installed)) return installed;
  const version = versionOf(release);
  if (version === PINNED.openclaw) return pinnedOpenClaw();
  const folder = await cached(`openclaw-${version}`, (target) =>
    npm(target, 'install', `openclaw@${version}`),
  );
  return join(folder, 'node_modules', 'openclaw', 'openclaw.mjs');
}

async function examine(entry) {
  const [found, replies] = [newFindings(), {}];
  const { home, operator, events, failures, close } = await startLivedIn(entry);
  try {
    await Promise.all([
      findFlags(home, found),
      exercise(operator, replies).then((failed) => failures.push(...failed)),
    ]);
    await Promise.all([readOutputs(home, found), findMethods(operator, found)]);
    failures.push(...(await exercise(operator, replies, LAST_CALLS)));
    findFields(replies, events, found);
    findTables(home, found);
  } finally {
    await close();
  }
  findNames(entry, found);
  for (const failure of failures) found.changed(`call ${failure}`, '');
  return found;
}

/** Resolves to whether Clawtray has an answer to each difference. */
async function report(release) {
  const entry = await entryOf(release);
  const { version } = JSON.parse(readFileSync(join(entry, '..', 'package.json'), 'utf8'));
  const found = await examine(entry);
  const lines = differences(found).map(([fact, how]) => [`${fact} ${how}`.trim(), copingWith(fact, version)]);
  const open = lines.filter(([, coping]) => !coping);
  const absent = DECLARED.methods
    .map(({ name }) => name)
    .filter((name) => !found.facts.has(`method ${name}`));
  console.log(`OpenClaw ${version}: ${found.facts.size} facts found, ${open.length} new differences`);
  for (const [line, coping] of lines)
    console.log(coping ? `  known  ${line}. ${coping}` : `  NEW    ${line}`);
  console.log(`  Methods that it does not have: ${absent.join(', ')}`);
  return !open.length;
}

const { values, positionals } = parseArgs({
  options: { record: { type: 'boolean' } },
  allowPositionals: true,
});
if (process.platform !== 'linux') throw new Error('The check of a release needs Linux.');
if (values.record) {
  const { facts, changes } = await examine(await pinnedOpenClaw());
  if (changes.size) throw new Error(`The pinned release does not fit:\n${[...changes].join('\n')}`);
  writeFileSync(RECORDED, `${[...facts].toSorted().join('\n')}\n`);
} else
  for (const release of positionals.length ? positionals : ['oldest', 'latest']) {
    const fits = await report(release).catch((error) =>
      console.log(`“${release}” could not be checked. ${messageOf(error)}`),
    );
    if (!fits) process.exitCode = 1;
  }
// A client that has lost its gateway goes on trying to reach it.
process.exit();
