import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const FILES_AT_ONCE = 2;
/** One builds `dist` anew, and the other leaves a choice of GPU in the model cache while it runs. */
const ALONE = ['test/e2e/start.test.ts', 'test/integration/gpu.test.ts'];

/** Small files that run long. Left to the end, as their size would have it, they keep a core idle. */
const LONG = /languages|first-run|switching|main-path|e2e\/(settings|search)/;

class LongFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => (LONG.test(moduleId) ? 0 : 1);
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  root: fileURLToPath(new URL('..', import.meta.url)),
  test: {
    // Tests run real models, whose threads spin and so must not share cores. The first to need a model downloads it.
    env: { EARMARK_THREADS: String(Math.min(4, Math.ceil(availableParallelism() / 2 / FILES_AT_ONCE))) },
    sequence: { sequencer: LongFirst },
    // Many tests play audio in real time, and a busy machine drops some of it.
    retry: 1,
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
