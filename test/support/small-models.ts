import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, vi } from 'vitest';
import { installModel } from '../../models/install';
import { DIST, FIXTURES } from './needs';

/** The small Parakeet. It knows the fixtures' sentences, and loads in a moment. */
export const SMALL = 'small';

/** Gives this file's tests a model cache of their own, with the sentence model and the small Parakeet. */
export function provideSmallModels() {
  beforeAll(async () => {
    const sentenceModel = await installModel('minilm');
    const cache = mkdtempSync(join(tmpdir(), 'earmark-models-'));
    symlinkSync(sentenceModel, join(cache, 'minilm'), 'junction');
    vi.stubEnv('EARMARK_MODELS', cache);
    const add = [join(DIST, 'cli.js'), 'models', 'add', join(FIXTURES, 'nemo/parakeet'), '--id', SMALL];
    await promisify(execFile)(process.execPath, add);
    return () => rmSync(cache, { recursive: true, force: true });
  });
}
