// `npm test` and its variants. The first argument is the suite, and the rest go to Vitest.
import { messageOf } from '../common/errors.ts';
import { buildAll } from './build.ts';
import { preparePlatforms } from './platform-parts.ts';
import { prepareParts } from './real-parts.ts';
import { CACHE, foreground } from './tools.ts';

const [suite, ...args] = process.argv.slice(2);

function vitest(
  projects: string[],
  env: Record<string, string> = {},
  wrapper: string[] = [],
): Promise<number> {
  const words = [
    'node_modules/vitest/vitest.mjs',
    'run',
    ...projects.map((name) => `--project=${name}`),
    ...args,
  ];
  const [command, ...rest] = [...wrapper, process.execPath, ...words];
  return foreground(command!, rest, { ...process.env, ...env });
}

async function unitTests(): Promise<number> {
  await buildAll();
  return vitest(['unit']);
}

async function allTests(): Promise<number> {
  if (process.platform === 'linux') return vitest(['unit', 'real'], await prepareParts());
  const code = await unitTests();
  console.error('Only the unit tests were run. The tests with the real gateway and desktop need Linux.');
  return process.env.CI ? 1 : code;
}

async function installTests(): Promise<number> {
  // Fetched here, once, so that the clones find them in the cache.
  return vitest(['install'], { ...(await prepareParts()), CLAWTRAY_DEV_CACHE: CACHE });
}

async function faultTests(): Promise<number> {
  const asRoot = process.getuid!() === 0 ? [] : ['sudo', '--preserve-env'];
  return vitest(['faults'], await prepareParts(), [...asRoot, 'bash', 'scripts/with-systemd.sh']);
}

async function platformTests(): Promise<number> {
  const asRoot = process.getuid!() === 0 ? [] : ['sudo', '--preserve-env'];
  const parts = { ...(await prepareParts()), ...(await preparePlatforms()) };
  return vitest(['platforms'], parts, [...asRoot, 'bash', 'scripts/with-systemd.sh']);
}

/** It needs no root, unlike the rest of its project. */
async function soak(): Promise<number> {
  args.push('soak');
  return vitest(['faults'], await prepareParts());
}

const SUITES: Record<string, () => Promise<number>> = {
  unit: unitTests,
  install: installTests,
  faults: faultTests,
  platforms: platformTests,
  soak,
};

try {
  process.exitCode = await (SUITES[suite ?? ''] ?? allTests)();
} catch (error) {
  console.error(`${messageOf(error)}\nNo test was run. “npm run test:unit” needs nothing but Node.`);
  process.exitCode = 1;
}
