import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    // test/platforms needs the cross builds that `npm run test:platforms` makes first.
    include: [process.env.TILEKIT_ARM64_ROOT ? 'test/platforms/*.test.js' : 'test/!(platforms)/*.test.{js,ts}'],
    // The loaders and stand-ins read the process's own environment, which a thread cannot change.
    pool: 'forks',
    maxWorkers: '100%',
    // Only a hang should meet these: no test measures time.
    testTimeout: 600_000,
    hookTimeout: 900_000,
  },
});
