import type { IncomingMessage } from 'node:http';
import { Refusal } from '../contract/errors';
import { OversizedJson, parseBoundedJson } from '../contract/json';
import { MESSAGE_LIMITS } from '../contract/limits';

/** Past the limit it keeps nothing more, and resolves with undefined at once. */
export function readBody(request: IncomingMessage): Promise<string | undefined> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let bytes = 0;
    request.on('data', (chunk: Buffer) => {
      bytes += chunk.length;
      if (bytes > MESSAGE_LIMITS.bytes) resolve(undefined);
      else chunks.push(chunk);
    });
    // TextDecoder drops the byte-order mark that Windows tools write.
    request.on('end', () => resolve(new TextDecoder().decode(Buffer.concat(chunks))));
    request.on('error', reject);
  });
}

export function parseJson(text: string): unknown {
  try {
    return parseBoundedJson(text, MESSAGE_LIMITS);
  } catch (error) {
    // The parser's own words may quote the message.
    throw new Refusal(`The message ${error instanceof OversizedJson ? error.message : 'is not JSON'}.`);
  }
}
