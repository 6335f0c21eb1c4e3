import { defineConfig } from 'vitest/config';

if (!process.env.CI) console.log('The slowest tests are sampled or skipped. Set CI=1 to run them all.');

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    maxWorkers: '100%',
    // Loading the product once for each worker, not for each file, is a good part of the time.
    isolate: false,
    // A heap that starts large is collected less often.
    execArgv: ['--min-semi-space-size=32', '--max-semi-space-size=32', '--initial-old-space-size=512'],
    // The time-outs only catch a hang: speed is measured by `npm run bench`.
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
});
