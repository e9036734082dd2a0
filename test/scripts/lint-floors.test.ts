import { spawnSync } from 'node:child_process';
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ROOT } from '../support/clawtray.ts';
import { newFolder, writeFile } from '../support/home.ts';

const code = (from) => `export { a } from '${from}';`;
const types = (from) => `import type { A } from '${from}';\nexport type B = A;`;

const ALLOWED = {
  'main/features/inbox/own.ts': code('./deep/a.ts'),
  'main/features/inbox/contract.ts': types('../feature.ts'),
  'main/features/inbox/deep/lower.ts': code('../../../openclaw/command.ts'),
  'main/present/feature.ts': types('../features/inbox/index.ts'),
  'main/base/native.ts': code('../../native/a.ts'),
  'renderer/pages/types.ts': types('../../main/app.ts'),
  'renderer/pages/common.ts': code('../../common/text.ts'),
};

const REFUSED = {
  'common/node.ts': code('node:fs'),
  'common/bare-node.ts': code('path'),
  'common/global.ts': 'export const a = process.env;',
  'common/dom.ts': 'export const a = document.title;',
  'common/up.ts': types('../native/a.ts'),
  'native/up.ts': code('../main/base/run.ts'),
  'preload/up.ts': types('../main/app.ts'),
  'main/base/up.ts': code('../openclaw/command.ts'),
  'main/base/electron.ts': code('electron'),
  'main/openclaw/beside.ts': code('../supervisor/policy.ts'),
  'main/supervisor/up.ts': code('../features/feature.ts'),
  'main/features/up.ts': code('./inbox/index.ts'),
  'main/features/inbox/beside.ts': types('../drift/index.ts'),
  'main/features/inbox/prefix.ts': code('../inbox-two/index.ts'),
  'main/features/new/later.ts': "export const a = import('../inbox/index.ts');",
  'main/features/new/inline.ts': "export type A = import('../../app.ts').App;",
  'main/features/new/roundabout.ts': "export * from '../../base/../present/tray.ts';",
  'main/features/new/method.ts': code('../../openclaw/api/call.ts'),
  'main/supervisor/arguments.ts': code('../openclaw/cli/subcommand.ts'),
  'main/present/beside.ts': code('../control/dispatch.ts'),
  'main/shell/beside.ts': code('../cli/command.ts'),
  'main/cli/scripts.ts': code('../../scripts/build.ts'),
  'main/stray.ts': code('./base/run.ts'),
  'renderer/code.ts': code('../main/base/alerts.ts'),
  'renderer/side-effect.ts': "import { type A } from '../main/app.ts';\nexport type B = A;",
};

test('the linter refuses every import that goes up or sideways, and no other', () => {
  const folder = newFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const file of ['.oxlintrc.json', 'scripts/lint-floors.ts'])
    cpSync(join(ROOT, file), join(folder, file));
  for (const [file, text] of Object.entries({ ...ALLOWED, ...REFUSED })) writeFile(join(folder, file), text);
  const oxlint = join(ROOT, 'node_modules/oxlint/bin/oxlint');
  const { stdout } = spawnSync(process.execPath, [oxlint, '--format=json'], {
    cwd: folder,
    encoding: 'utf8',
  });
  const refused = new Set(
    JSON.parse(stdout).diagnostics.map(({ filename }) => filename.replaceAll('\\', '/')),
  );
  expect([...refused].toSorted()).toEqual(Object.keys(REFUSED).toSorted());
});
