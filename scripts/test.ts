// `npm test` and its variants. The first argument is the suite, and the rest go to Vitest.
import { messageOf } from '../common/errors.ts';
import { buildAll } from './build.ts';
import { preparePlatforms } from './platform-parts.ts';
import { prepareParts } from './real-parts.ts';
import { installSystemPackages } from './system-packages.ts';
import { CACHE, asRoot, foreground, pinnedOldPlugin, pinnedOpenClaw, pinnedReleases } from './tools.ts';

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

/** For the projects that need no real part but the gateway. */
async function withGateway(projects: string[]): Promise<number> {
  const [openclaw] = await Promise.all([pinnedOpenClaw(), buildAll()]);
  return vitest(projects, { TEST_OPENCLAW: openclaw });
}

async function allTests(): Promise<number> {
  if (process.platform === 'linux') return vitest(['unit', 'real'], await prepareParts());
  const code = await withGateway(['unit', 'smoke']);
  console.error(
    'These were the unit tests and the smoke test. The other tests with the real gateway, and those with gloves, a keyring and Electron, need Linux.',
  );
  return code;
}

const onLinux = (run: () => Promise<number>) => (): Promise<number> => {
  if (process.platform === 'linux') return run();
  throw new Error(`The “${suite}” suite needs Linux. Here, “npm test” runs every test that can run.`);
};

async function installTests(): Promise<number> {
  installSystemPackages();
  // Fetched here, once, so that the clones find it in the cache. They do their own building.
  return vitest(['install'], { TEST_OPENCLAW: await pinnedOpenClaw(), CLAWTRAY_DEV_CACHE: CACHE });
}

const withSystemd = (): string[] => asRoot('bash', 'scripts/with-systemd.sh');

async function faultTests(): Promise<number> {
  return vitest(['faults'], await prepareParts(), withSystemd());
}

async function platformTests(): Promise<number> {
  const parts = { ...(await prepareParts()), ...(await preparePlatforms()) };
  return vitest(['platforms', 'smoke'], parts, withSystemd());
}

/** It needs no root, unlike the rest of its project. */
async function soak(): Promise<number> {
  args.push('soak');
  return vitest(['faults'], await prepareParts());
}

async function updateTests(): Promise<number> {
  const parts = {
    ...(await prepareParts()),
    TEST_RELEASES: await pinnedReleases(),
    TEST_STABLE_OPENCLAW: await pinnedOpenClaw('openclaw-stable'),
    TEST_OLD_PLUGINS: await pinnedOldPlugin(),
  };
  return vitest(['updates'], parts, withSystemd());
}

const SUITES: Record<string, () => Promise<number>> = {
  unit: unitTests,
  smoke: () => withGateway(['smoke']),
  install: onLinux(installTests),
  faults: onLinux(faultTests),
  platforms: onLinux(platformTests),
  soak: onLinux(soak),
  updates: onLinux(updateTests),
};

try {
  process.exitCode = await (SUITES[suite ?? ''] ?? allTests)();
} catch (error) {
  console.error(`${messageOf(error)}\nNo test was run. “npm run test:unit” needs nothing but Node.`);
  process.exitCode = 1;
}
