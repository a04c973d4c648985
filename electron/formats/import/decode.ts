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

/** Each run of non-ASCII bytes is UTF-8 if it can be, and else Windows-1252, so a file edited in both reads well. */
function decodeUtf8OrWestern(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const western = iconv.getDecoder('windows-1252');
  return bytes.toString('latin1').replace(/[\x80-\xff]+/g, (run) => {
    const runBytes = Buffer.from(run, 'latin1');
    return isUtf8(runBytes) ? runBytes.toString() : western.write(runBytes);
  });
}

/** A text file's content with plain line ends and spaces, or undefined when it is not text. */
export function decodeText(bytes: Buffer): string | undefined {
  const encoding = encodingOf(bytes);
  const decode = (part: Buffer): string =>
    stripVTControlCharacters(encoding === 'utf-8' ? decodeUtf8OrWestern(part) : iconv.decode(part, encoding));
  const sample = decode(bytes.subarray(0, SAMPLE_BYTES));
  const controls = sample.replace(/[\t\n\r\f\v]|\P{Cc}/gu, '').length;
  if (controls > Math.max(1, sample.length / 100) || /^(?:%PDF-|\{\\rtf)/.test(sample)) return undefined;
  return decode(bytes)
    .replace(/\r+\n|[\r\f\v\u0085\u2028\u2029]/g, '\n')
    .replace(/[\uFEFF\u200B\u200E\u200F]|(?![\t\n])\p{Cc}/gu, '')
    .replace(/[\u00A0\u202F]/g, ' ')
    .normalize();
}
