import { createWriteStream, writeFileSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { Busboy, type BusboyHeaders } from '@fastify/busboy';
import { formatBytes, freeBytes } from '../../../models/disk';
import { messageOf, Refusal } from '../../contract/errors';
import { AUDIO_LIMITS } from '../../contract/limits';
import { oneLine } from '../../formats/export';

const CHECKED_EVERY_BYTES = 8_000_000;
const LIMITS = { fieldSize: 64 * 1024, parts: 64, files: 1 };

export interface Form {
  /** A name that ends in [] gives a list. Empty fields are left out. */
  fields: Record<string, string | string[]>;
  /** What the client calls the file, if it sent one. */
  fileName?: string;
}

function malformed(error: unknown): Refusal {
  return new Refusal(`The body is not whole multipart/form-data. ${messageOf(error)}.`);
}

/** Reads a multipart body. Its field `file` goes straight to `path`. */
export function readForm(
  request: IncomingMessage,
  { path, maxBytes, signal }: { path: string; maxBytes: number; signal: AbortSignal },
): Promise<Form> {
  const sizeFault = (total: number, unwritten: number): Refusal | undefined => {
    if (total > maxBytes)
      return new Refusal(`An upload may be ${formatBytes(maxBytes)} at most.`, 'too_large', 'file');
    if (unwritten > CHECKED_EVERY_BYTES && freeBytes(path) - unwritten < AUDIO_LIMITS.spareBytes)
      return new Refusal("The data folder's disk has no room for this upload.", 'too_large', 'file');
    return undefined;
  };
  return new Promise((resolve, reject) => {
    const declared = Number(request.headers['content-length'] ?? 0);
    const fault = sizeFault(declared, declared);
    if (fault) throw fault;
    if (!/^multipart\/form-data;.*boundary=/i.test(request.headers['content-type'] ?? ''))
      throw new Refusal('Send the audio as multipart/form-data with a boundary, in a field named "file".');

    // Made here, so that a late stream cannot make it again after the caller has removed it.
    writeFileSync(path, '', { mode: 0o600 });
    const parser = new Busboy({ headers: request.headers as BusboyHeaders, limits: LIMITS });
    const form: Form = { fields: Object.create(null) as Form['fields'] };
    let saving: Promise<void> | undefined;
    parser.on('field', (name, value, _, isCut) => {
      const list = /^(.*)\[\d*\]$/.exec(name)?.[1];
      if (isCut) reject(new Refusal(`A field may be ${LIMITS.fieldSize} bytes at most.`, 'too_large', name));
      else if (list && value) form.fields[list] = [form.fields[list] ?? [], value].flat();
      else if (value) form.fields[name] = value;
    });
    parser.on('file', (name, file, fileName: string | undefined) => {
      if (name === 'file') form.fileName = oneLine(fileName ?? '').slice(-255) || 'audio';
      saving = pipeline(file, createWriteStream(path, { flags: 'r+' }), { signal });
      saving.catch((error: NodeJS.ErrnoException) => reject(error.syscall ? error : malformed(error)));
    });
    parser.on('filesLimit', () => reject(new Refusal('Send one file at a time.', 'invalid_value', 'file')));
    parser.on('partsLimit', () => reject(new Refusal(`A form may have ${LIMITS.parts} fields at most.`)));
    parser.on('error', (error) => reject(malformed(error)));
    parser.on('finish', () => resolve(saving?.then(() => form) ?? form));

    let [received, checkedAt] = [0, 0];
    const count = (chunk: Buffer): void => {
      received += chunk.length;
      const late = sizeFault(received, received - checkedAt);
      if (received - checkedAt > CHECKED_EVERY_BYTES) checkedAt = received;
      if (late) reject(late);
    };
    request.on('data', count).pipe(parser);
    signal.addEventListener('abort', () => request.off('data', count));
  });
}
