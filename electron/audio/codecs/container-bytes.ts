// What the container library does not tell, read from a file's own bytes.
import { open } from 'node:fs/promises';

const MAX_OGG_PAGE_BYTES = 65_307;
const [FIRST_PAGE, LAST_PAGE] = [2, 4];
const MAX_BOXES = 1000;
const MAX_INDEX_BYTES = 1 << 24;

/** A negative position counts from the end. */
async function bytesAt(path: string, position: number, count: number): Promise<Buffer> {
  const file = await open(path);
  try {
    const start = position < 0 ? Math.max(0, (await file.stat()).size + position) : position;
    const { buffer, bytesRead } = await file.read(Buffer.alloc(count), 0, count, start);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}

/** See RFC 3533, section 6. */
function oggPage(bytes: Buffer, at: number): { flags: number; serial: number; end: number } | undefined {
  if (at < 0 || at + 27 > bytes.length) return undefined;
  const data = at + 27 + bytes[at + 26]!;
  const end = bytes.subarray(at + 27, data).reduce((sum, size) => sum + size, data);
  return { flags: bytes[at + 5]!, serial: bytes.readUInt32LE(at + 14), end };
}

/** Ogg has no length in its header, so only its last page shows that something is missing. */
export async function oggEnding(path: string): Promise<'whole' | 'cut' | 'chained'> {
  const head = await bytesAt(path, 0, MAX_OGG_PAGE_BYTES);
  const tail = await bytesAt(path, -MAX_OGG_PAGE_BYTES, MAX_OGG_PAGE_BYTES);
  const last = oggPage(tail, tail.lastIndexOf('OggS\0'));
  if (!last || last.end > tail.length || !(last.flags & LAST_PAGE)) return 'cut';
  for (let page = oggPage(head, 0); page && page.flags & FIRST_PAGE; page = oggPage(head, page.end)) {
    if (page.serial === last.serial) return 'whole';
  }
  return 'chained';
}

/** The start of an MP4's index, the "moov" box. Undefined when the file ends before that box does. */
export async function mp4Index(path: string): Promise<Buffer | undefined> {
  for (let at = 0, boxes = 0; boxes < MAX_BOXES; boxes++) {
    const header = await bytesAt(path, at, 16);
    if (header.length < 16) break;
    const size = header.readUInt32BE(0) === 1 ? Number(header.readBigUInt64BE(8)) : header.readUInt32BE(0);
    if (size < 8 || !Number.isSafeInteger(at + size)) break;
    if (header.toString('latin1', 4, 8) === 'moov') {
      const isWhole = (await bytesAt(path, at + size - 1, 1)).length === 1;
      return isWhole ? bytesAt(path, at, Math.min(size, MAX_INDEX_BYTES)) : undefined;
    }
    at += size;
  }
  return undefined;
}

/** The settings of Apple Lossless, in a box of 36 bytes. */
export async function alacCookie(path: string): Promise<Buffer | undefined> {
  const index = await mp4Index(path);
  const at = index?.indexOf('\0\0\0\x24alac') ?? -1;
  return at < 0 ? undefined : index!.subarray(at, at + 36);
}
