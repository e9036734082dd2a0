// Talks to the npm registry with npm's own libraries. It is a program of its own: they read and write the
// variables of their process, and they and a listing take more memory than all the rest of Clawtray.
import { readFileSync } from 'node:fs';
import fetch from 'npm-registry-fetch';
import type { Answer, Fault, Question } from './contract.ts';
import { list } from './listing.ts';
import { failure, loadOptions } from './options.ts';
import { addressOf, download, unpackArchive } from './tarball.ts';

const question: Question = JSON.parse(readFileSync(0, 'utf8'));
/** How far it has come. */
let at: Omit<Fault, 'code'> = { stage: 'config' };

async function carryOut(): Promise<unknown> {
  const options = await loadOptions(question.places, question.extraCertificates);
  const { operation, args } = question;
  if (operation === 'globalConfig') return options.globalconfig;
  if (options.offline) throw failure('ENOTCACHED');
  const address = operation === 'list' ? fetch.pickRegistry(args.name, options) : addressOf(args, options);
  at = { stage: 'request', host: new URL(address).host };
  if (operation === 'list') return list(args, options);
  const archive = await download(args, options, (megabytes) => process.stderr.write(`MB ${megabytes}\n`));
  at = { stage: 'unpack' };
  unpackArchive(archive, args);
  return null;
}

/** It does not wait for connections that are kept open. */
function answer(reply: Answer): void {
  process.stdout.write(JSON.stringify(reply), () => process.exit());
}

function fail(error: unknown): void {
  const { code, name } = error as Partial<NodeJS.ErrnoException>;
  answer({ fault: { ...at, code: String(code ?? name) } });
}

// Node would print the error, with the address and the headers that it carries.
process.on('uncaughtException', fail);
carryOut().then((result) => answer({ result }), fail);
