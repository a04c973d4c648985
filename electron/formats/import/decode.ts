import { isUtf8 } from 'node:buffer';
import { stripVTControlCharacters } from 'node:util';
// Node 20's own decoder reads Windows-1252 as Latin-1, which loses "€" and curly quotes.
import iconv from 'iconv-lite';

const MARKS: [hex: string, encoding: string][] = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
  ['efbbbf', 'utf-8'],
];
const SAMPLE_BYTES = 4096;

function encodingOf(bytes: Buffer): string {
  const marked = MARKS.find(([hex]) => bytes.toString('hex', 0, 4).startsWith(hex));
  if (marked) return marked[1];
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const zeros = (parity: number): number =>
    sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  if (zeros(1) > sample.length / 4 && zeros(0) < sample.length / 40) return 'utf-16le';
  if (zeros(0) > sample.length / 4 && zeros(1) < sample.length / 40) return 'utf-16be';
  return 'utf-8';
}

const WESTERN = iconv.decode(Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)), 'windows-1252');

/** Each run of non-ASCII bytes is UTF-8 if it can be, and else Windows-1252, so a file edited in both reads well. */
function decodeUtf8OrWestern(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const text = Buffer.alloc(2 * bytes.length);
  let length = 0;
  for (let start = 0, end = 1; start < bytes.length; start = end++) {
    while (bytes[start]! > 127 && end < bytes.length && bytes[end]! > 127) end++;
    if (end - start > 1 && isUtf8(bytes.subarray(start, end)))
      length += text.write(bytes.toString('utf8', start, end), length, 'utf16le');
    else
      for (let at = start; at < end; at++)
        length = text.writeUInt16LE(WESTERN.charCodeAt(bytes[at]!), length);
  }
  return text.toString('utf16le', 0, length);
}

/** A text file's content with plain line ends and spaces, or undefined when it is not text. */
export function decodeText(bytes: Buffer): string | undefined {
  const encoding = encodingOf(bytes);
  const decode = (part: Buffer): string =>
    stripVTControlCharacters(encoding === 'utf-8' ? decodeUtf8OrWestern(part) : iconv.decode(part, encoding));
  const sample = decode(bytes.subarray(0, SAMPLE_BYTES));
  const controls = sample.replace(/[\t\n\r\f\v]|\P{Cc}/gu, '').length;
  if (controls > Math.max(1, sample.length / 100) || /^(?:%PDF-|\{\\rtf)/.test(sample)) return undefined;
  // In pieces, because one replacement with millions of matches takes a gigabyte.
  const pieces = decode(bytes).match(/[^]{1,65536}\r{0,9}\n?/g) ?? [];
  return pieces
    .map((piece) =>
      piece
        .replace(/(?<!\r)\r+\n|[\r\f\v\u0085\u2028\u2029]/g, '\n')
        .replace(/[\uFEFF\u200B\u200E\u200F]|(?![\t\n])\p{Cc}/gu, '')
        .replace(/[\u00A0\u202F]/g, ' ')
        // No script stacks more marks, and sorting a run of them takes quadratic time.
        .replace(/(\p{M}{30})\p{M}+/gu, '$1'),
    )
    .join('')
    .normalize();
}
