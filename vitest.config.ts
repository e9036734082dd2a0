import { totalmem } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const slow = {
  testTimeout: 400_000,
  hookTimeout: 400_000,
  setupFiles: ['test/support/on-failure.ts'],
  expect: { poll: { timeout: 120_000, interval: 300 } },
};

/** The files that take minutes. Begun last, one of them would run on alone. */
const LONGEST = /(secrets|agent-runs|channels|soak|drift|lifecycle)\.real/;

class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number =>
      LONGEST.test(moduleId) ? 0 : moduleId.includes('.real.') ? 1 : 2;
    return (await super.sort(files)).toSorted((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    // A gateway takes a gigabyte or more. Its tests wait about half of the time, so four keep two cores busy.
    maxWorkers: totalmem() > 7e9 ? 4 : 2,
    sequence: { sequencer: LongestFirst },
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['**/*.{real,install,faults}.test.ts'],
          testTimeout: 60_000,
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
      { test: { name: 'faults', include: ['test/**/*.faults.test.ts'], ...slow } },
      { test: { name: 'install', include: ['test/**/*.install.test.ts'], ...slow } },
    ],
  },
});
