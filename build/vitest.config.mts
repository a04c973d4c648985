import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const FILES_AT_ONCE = 2;

export default defineConfig({
  root: fileURLToPath(new URL('..', import.meta.url)),
  test: {
    include: ['test/{unit,integration,e2e}/**/*.test.ts'],
    // Tests run real models, whose threads spin and so must not share cores. The first to need a model downloads it.
    maxWorkers: FILES_AT_ONCE,
    env: { EARMARK_THREADS: String(Math.min(4, Math.ceil(availableParallelism() / 2 / FILES_AT_ONCE))) },
    testTimeout: 240_000,
    hookTimeout: 900_000,
  },
});
