import { totalmem } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';
import { HANG_MS } from './test/support/wait.ts';

const slow = {
  testTimeout: 3 * HANG_MS,
  hookTimeout: 3 * HANG_MS,
  setupFiles: ['test/support/on-failure.ts'],
  expect: { poll: { timeout: HANG_MS, interval: 300 } },
};

/** The files that take minutes. Begun last, one of them would run on alone. */
const LONGEST =
  /journeys|(later-release|first-answer|agent-runs|channels|drift|layouts|upgrade|requests|pages|scenes)\.real|(soak|secrets|runs|start|agent|systemd|providers|household|operations)\.faults|\.platform\./;

class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number =>
      LONGEST.test(moduleId) ? 0 : /\.(real|smoke)\./.test(moduleId) ? 1 : 2;
    return (await super.sort(files)).toSorted((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    // A gateway takes a gigabyte or more. Its tests wait about half of the time, so four keep two cores busy.
    // Those of faults wait longer, and six of their files are long.
    maxWorkers: totalmem() > 12e9 && process.argv.includes('--project=faults') ? 6 : totalmem() > 7e9 ? 4 : 2,
    sequence: { sequencer: LongestFirst },
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['**/*.{real,smoke,install,faults,platform,updates}.test.ts'],
          // The property tests read and flush thousands of files, which is slower on macOS and Windows.
          testTimeout: process.platform === 'linux' ? 60_000 : HANG_MS,
          expect: { poll: { timeout: 20_000 } },
        },
      },
      {
        test: {
          name: 'real',
          include: ['test/**/*.real.test.ts'],
          globalSetup: 'test/support/shared-home.ts',
          ...slow,
        },
      },
      { test: { name: 'smoke', include: ['test/**/*.smoke.test.ts'], ...slow } },
      { test: { name: 'faults', include: ['test/**/*.faults.test.ts'], ...slow } },
      { test: { name: 'platforms', include: ['test/**/*.platform.test.ts'], ...slow } },
      {
        test: { name: 'updates', include: ['test/**/*.updates.test.ts'], ...slow, testTimeout: 10 * HANG_MS },
      },
      { test: { name: 'install', include: ['test/**/*.install.test.ts'], ...slow } },
    ],
  },
});
