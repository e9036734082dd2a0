// GitHub's own parser on the workflows, which otherwise are first read when they are pushed.
import { readFileSync, readdirSync } from 'node:fs';
import { registerHooks } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { ROOT } from '../support/clawtray.ts';

// It is made for bundlers, and imports JSON without the attribute that Node asks for.
const hooks = registerHooks({
  load: (url, context, next) =>
    next(url, url.endsWith('.json') ? { ...context, importAttributes: { type: 'json' } } : context),
});
const { NoOperationTraceWriter, convertWorkflowTemplate, parseWorkflow } =
  await import('@actions/workflow-parser');
hooks.deregister();

const FOLDER = '.github/workflows';
const read = (file) => readFileSync(join(ROOT, file), 'utf8');
const workflows = readdirSync(join(ROOT, FOLDER)).map((name) => `${FOLDER}/${name}`);
const check = read(`${FOLDER}/check.yml`);
const { scripts } = JSON.parse(read('package.json'));

async function errorsIn(content) {
  const { context, value } = parseWorkflow({ name: 'workflow.yml', content }, new NoOperationTraceWriter());
  // Conditions and the order of jobs are looked at only in this second step.
  if (value && !context.errors.count) await convertWorkflowTemplate(context, value);
  return context.errors.getErrors().map(({ message }) => message);
}

const scriptsIn = (text) => [...text.matchAll(/\bnpm run (?:-\S+ )*(\w[\w:-]*)/g)].map(([, name]) => name);

test.each(workflows)('%s is a valid workflow', async (file) =>
  expect(await errorsIn(read(file))).toEqual([]),
);

test.each([
  ['a misspelt key', 'timeout-minutes:', 'timeout:', /Unexpected value 'timeout'/],
  ['an unknown context', 'github.ref', 'gitub.ref', /gitub/],
  ['an unknown function', 'cancelled()', 'canceled()', /canceled/],
  ['a need of no job', '  check:\n', '  check:\n    needs: build\n', /unknown job 'build'/],
  ['broken YAML', '[main]', '[main', /\]/],
])('%s is caught', async (_name, right, wrong, message) =>
  expect((await errorsIn(check.replace(right, wrong))).join('\n')).toMatch(message),
);

test('every npm script that the workflows and .ci/run name exists', () => {
  const named = [...workflows, '.ci/run'].flatMap((file) => scriptsIn(read(file)));
  expect(named).toEqual(expect.arrayContaining(['build', 'package', 'test:faults']));
  expect(named.filter((name) => !Object.hasOwn(scripts, name))).toEqual([]);
});

test('a pull request is tested on macOS and Windows', () => {
  const { on, jobs } = parse(check);
  const { strategy, steps } = jobs['other-systems'];
  expect(on).toHaveProperty('pull_request');
  expect(strategy.matrix.include.map(({ os }) => os)).toEqual(['macos-latest', 'windows-latest']);
  expect(steps.map(({ run }) => run)).toContain('npm test');
});
