import { readFileSync, statSync } from 'node:fs';
import type * as z from 'zod';
import { messageOf } from '../electron/contract/errors';
import { OversizedJson, parseBoundedJson } from '../electron/contract/json';
import { MODEL_LIMITS } from '../electron/contract/limits';

export const TOO_LARGE = `is larger than ${MODEL_LIMITS.bytes / 1e6} MB, which is the limit`;

/** Editors on Windows add a byte-order mark, or save as UTF-16. */
export function decodeModelText(bytes: Buffer): string {
  return new TextDecoder({ fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)]).decode(bytes);
}

/** What it throws completes a sentence that starts with the file's name. */
export function parseModelJson<Value>(text: string, schema: z.ZodType<Value>): Value {
  let value: unknown;
  try {
    value = parseBoundedJson(text, MODEL_LIMITS);
  } catch (error) {
    throw error instanceof OversizedJson ? error : new Error('is not valid JSON');
  }
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const { path, message } = parsed.error.issues[0]!;
  throw new Error(`has no usable ${path.join('.').slice(0, 200) || 'content'} (${message})`);
}

/** A model's settings, index or tokenizer. They are a stranger's files, so each is bounded and checked. */
export function readModelJson<Value>(path: string, schema: z.ZodType<Value>, advice: string): Value {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats?.isFile()) throw new Error('is missing');
    if (stats.size > MODEL_LIMITS.bytes) throw new Error(TOO_LARGE);
    return parseModelJson(decodeModelText(readFileSync(path)), schema);
  } catch (error) {
    const cause = (error as NodeJS.ErrnoException).code
      ? `cannot be read (${messageOf(error)})`
      : messageOf(error);
    throw new Error(`${path} ${cause}. ${advice}`, { cause: error });
  }
}
