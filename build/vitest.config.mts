import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const FILES_AT_ONCE = 2;
/** One builds `dist` anew, and the other leaves a choice of GPU in the model cache while it runs. */
const ALONE = ['test/e2e/start.test.ts', 'test/integration/gpu.test.ts'];

export default defineConfig({
  root: fileURLToPath(new URL('..', import.meta.url)),
  test: {
    // Tests run real models, whose threads spin and so must not share cores. The first to need a model downloads it.
    env: { EARMARK_THREADS: String(Math.min(4, Math.ceil(availableParallelism() / 2 / FILES_AT_ONCE))) },
    testTimeout: 240_000,
    hookTimeout: 900_000,
    projects: [
      {
        extends: true,
        test: {
          name: 'together',
          include: ['test/{unit,integration,e2e}/**/*.test.ts'],
          exclude: ALONE,
          maxWorkers: FILES_AT_ONCE,
        },
      },
      { extends: true, test: { name: 'alone', include: ALONE, maxWorkers: 1, sequence: { groupOrder: 1 } } },
    ],
  },
});
