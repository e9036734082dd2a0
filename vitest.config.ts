import { defineConfig } from 'vitest/config';

const slow = {
  testTimeout: 400_000,
  hookTimeout: 400_000,
  setupFiles: ['test/support/on-failure.ts'],
  expect: { poll: { timeout: 120_000, interval: 100 } },
};

export default defineConfig({
  test: {
    // A gateway takes a gigabyte, and a core while it boots.
    maxWorkers: 2,
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['**/*.real.test.ts'],
          testTimeout: 60_000,
          expect: { poll: { timeout: 20_000 } },
        },
      },
      { test: { name: 'real', include: ['test/**/*.real.test.ts'], ...slow } },
    ],
  },
});
