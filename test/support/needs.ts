import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import type { TestContext } from 'vitest';

export const ROOT = resolve(__dirname, '../..');
export const DIST = join(ROOT, 'dist');
export const FIXTURES = join(ROOT, 'test/fixtures');
export const CORPUS = process.env.EARMARK_CORPUS ?? resolve(ROOT, '../shared/corpus');

/** Skips the test when something outside the project is missing. With EARMARK_NO_SKIP set, fails it. */
export function need<T>(context: TestContext, found: T | undefined | false, what: string): T {
  if (found) return found;
  if (process.env.EARMARK_NO_SKIP) throw new Error(`This test needs ${what}.`);
  return context.skip(`needs ${what}`);
}

export function needProgram(context: TestContext, name: string) {
  const places = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name));
  return need(context, places.find(existsSync), `the program ${name}`);
}

export function needCorpus(context: TestContext, folder: string) {
  const path = join(CORPUS, folder);
  return need(context, existsSync(path) && path, `the evaluation corpus (${folder}); set EARMARK_CORPUS`);
}
