#!/usr/bin/env node
// Makes the deb with dpkg-deb. electron-builder calls this in place of fpm, with fpm's arguments, so that a deb
// needs no download and is the same wherever it is built.
import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';

const text = { type: 'string' } as const;
const texts = { type: 'string', multiple: true } as const;
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    'input-type': { ...text, short: 's' },
    'output-type': { ...text, short: 't' },
    force: { type: 'boolean' },
    log: text,
    depends: { ...texts, short: 'd' },
    'deb-recommends': texts,
    'deb-compression': text,
    'deb-priority': text,
    'after-install': text,
    'after-remove': text,
    architecture: text,
    category: text,
    description: text,
    iteration: text,
    license: text,
    maintainer: text,
    name: text,
    package: text,
    url: text,
    vendor: text,
    version: text,
  },
});

const program = (command: string, ...args: string[]): string =>
  execFileSync(command, args, { encoding: 'utf8' });

function stage(root: string): void {
  for (const pair of positionals) {
    const at = pair.lastIndexOf('=');
    cpSync(pair.slice(0, at), join(root, pair.slice(at + 1)), { recursive: true, verbatimSymlinks: true });
  }
  cpSync('LICENSE', join(root, 'usr', 'share', 'doc', values.name!, 'copyright'));
  const fields = {
    Package: values.name,
    Version: [values.version, values.iteration].filter(Boolean).join('-'),
    Architecture: values.architecture,
    Maintainer: values.maintainer,
    'Installed-Size': parseInt(program('du', '-sk', root)),
    Depends: values.depends?.join(', '),
    Recommends: values['deb-recommends']?.join(', '),
    Section: values.category,
    Priority: values['deb-priority'],
    Homepage: /^https?:/.test(values.url ?? '') ? values.url : undefined,
    Description: values.description,
  };
  const control = join(root, 'DEBIAN');
  mkdirSync(control);
  writeFileSync(
    join(control, 'control'),
    Object.entries(fields)
      .flatMap(([name, value]) => (value ? `${name}: ${value}\n` : []))
      .join(''),
  );
  for (const [name, script] of Object.entries({
    postinst: 'after-install',
    postrm: 'after-remove',
  } as const)) {
    cpSync(values[script]!, join(control, name));
    chmodSync(join(control, name), 0o755);
  }
  // Whatever the builder's umask, every user must be able to run it.
  program('chmod', '-R', 'u=rwX,go=rX', root);
}

const root = mkdtempSync(join(dirname(values.package!), '.deb-'));
try {
  stage(root);
  const compression = values['deb-compression'] === 'gz' ? 'gzip' : values['deb-compression'];
  program('dpkg-deb', '--root-owner-group', `-Z${compression}`, '--build', root, values.package!);
} finally {
  rmSync(root, { recursive: true, force: true });
}
