import { isUtf8 } from 'node:buffer';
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
  if (isUtf8(bytes)) return 'utf-8';
  // UTF-8 that was cut short or has a stray byte still has far more whole characters than broken ones.
  const text = bytes.toString('utf8');
  const broken = text.split('\uFFFD').length - 1;
  return text.replace(/[\p{ASCII}\uFFFD]+/gu, '').length > broken ? 'utf-8' : 'windows-1252';
}

/** A text file's content with plain line ends and spaces, or undefined when it is not text. */
export function decodeText(bytes: Buffer): string | undefined {
  const text = iconv.decode(bytes, encodingOf(bytes));
  const sample = text.slice(0, SAMPLE_BYTES);
  const controls = sample.replace(/[\t\n\r\f\v]|\P{Cc}/gu, '').length;
  if (controls > Math.max(1, sample.length / 100) || /^(?:%PDF-|\{\\rtf)/.test(sample)) return undefined;
  return text
    .replace(/\r+\n|[\r\f\v\u0085\u2028\u2029]/g, '\n')
    .replace(/[\uFEFF\u200B\u200E\u200F]|(?![\t\n])\p{Cc}/gu, '')
    .replace(/[\u00A0\u202F]/g, ' ')
    .normalize();
}
