import { join } from 'node:path';
import * as z from 'zod';
import { WHISPER_LIMITS } from '../../electron/contract/limits';
import { readModelJson } from '../json-file';
import { findSpecialTokens, type SpecialTokens } from './special-tokens';

/** All that decoding needs of the tokenizer. It loads ten times faster than the tokenizer itself. */
export interface Pieces {
  special: SpecialTokens;
  /** Each text token's bytes, as a Latin-1 string. A token may hold part of a UTF-8 character. */
  bytes: string[];
}

const tokenId = z.int().min(0).max(WHISPER_LIMITS.tokens);
const tokenizerSchema = z.looseObject({
  added_tokens: z.array(z.object({ id: tokenId, content: z.string() })),
  model: z.looseObject({ vocab: z.record(z.string(), tokenId) }),
});

export function readTokenizerFile(folder: string): z.infer<typeof tokenizerSchema> {
  return readModelJson(join(folder, 'tokenizer.json'), tokenizerSchema, 'Install the model again.');
}

export function readPieces(folder: string, vocabularySize: number): Pieces {
  const { added_tokens: added, model } = readTokenizerFile(folder);
  const special = findSpecialTokens(added, vocabularySize);
  // Byte-level BPE writes the bytes that do not print as the characters from U+0100 up, in order.
  const unprintable = Array.from({ length: 256 }, (_, byte) => byte).filter(
    (byte) => byte <= 32 || (byte >= 127 && byte <= 160) || byte === 173,
  );
  const bytes = Array.from({ length: special.endOfText }, () => '');
  for (const [piece, id] of Object.entries(model.vocab)) {
    if (id >= bytes.length) continue;
    bytes[id] = piece.replace(/[\u0100-\u0143]/g, (c) =>
      String.fromCharCode(unprintable[c.charCodeAt(0) - 256]!),
    );
  }
  return { special, bytes };
}
