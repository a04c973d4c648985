import type { Font } from 'fontkit';
import { LineBreaker } from 'linebreak';
import { directionOf, mirrored, visualOrder } from './direction';
import type { FontChoice } from './fonts';

const RIGHT_TO_LEFT_LETTER =
  /^(?=\p{L})[\p{scx=Arabic}\p{scx=Hebrew}\p{scx=Syriac}\p{scx=Thaana}\p{scx=Nko}]/u;
const graphemes = new Intl.Segmenter();

/** Text that is drawn in one go: one font and one direction. */
export interface Piece {
  text: string;
  font: Font;
  level: number;
}

export interface Paragraph {
  isRightToLeft: boolean;
  /** Each line's pieces, from left to right. */
  lines: Piece[][];
}

/** The font engine shapes and turns right-to-left words, but the signs and digits around them are ours to place. */
function joins(last: Piece, next: Piece): boolean {
  if (last.level !== next.level) return false;
  const isRunning = last.level % 2 === 1 && RIGHT_TO_LEFT_LETTER.test(last.text);
  if (isRunning && next.text === ' ') return last.font.hasGlyphForCodePoint(32);
  if (last.font !== next.font) return false;
  if (last.level % 2 === 0) return !/\p{scx=Arabic}/u.test(last.text.at(-1) + next.text);
  return isRunning && RIGHT_TO_LEFT_LETTER.test(next.text);
}

function merged(pieces: Piece[]): Piece[] {
  const result: Piece[] = [];
  for (const piece of pieces) {
    const last = result.at(-1);
    if (last && joins(last, piece)) last.text += piece.text;
    else result.push({ ...piece });
  }
  return result;
}

/** Breaks text into lines for a PDF, which has no fallback between fonts and no text direction of its own. */
export class Typesetter {
  /** The letters that no font has. */
  readonly missing = new Set<string>();

  constructor(
    private readonly fonts: FontChoice,
    private readonly measure: (piece: Piece) => number,
  ) {}

  /** The first `boldLength` units are bold. `width` is in the units of `measure`. */
  paragraph(text: string, width: number, boldLength = 0): Paragraph {
    const { isRightToLeft, levels } = directionOf(text, text.slice(boldLength) || text);
    const lines: Piece[][] = [[]];
    let used = 0;
    const add = (letters: Piece[]): void => {
      const pieces = merged(letters);
      const needed = pieces.reduce((sum, piece) => sum + this.measure(piece), 0);
      if (needed > width && letters.length > 1) return letters.forEach((letter) => add([letter]));
      if (used > 0 && used + needed > width) [used, lines[lines.length]] = [0, []];
      lines.at(-1)!.push(...pieces);
      used += needed;
    };
    const breaker = new LineBreaker(text);
    for (let start = 0, stop; (stop = breaker.nextBreak()); start = stop.position) {
      const letters = [...graphemes.segment(text.slice(start, stop.position))];
      add(
        letters.flatMap(({ segment, index }) =>
          this.letter(segment, levels[start + index]!, start + index < boldLength),
        ),
      );
    }
    return { isRightToLeft, lines: lines.map((line) => visualOrder(merged(line))) };
  }

  private letter(given: string, level: number, isBold: boolean): Piece[] {
    const visible = given
      .replace(/\p{Default_Ignorable_Code_Point}/gu, '')
      .replace('\t', '    ')
      .replace(/\s/g, ' ');
    if (!visible) return [];
    // Joiners change the shapes of Persian and Indic letters, so they stay where the font knows them.
    for (const text of /[\u200C\u200D]/.test(given)
      ? [given, visible]
      : [level % 2 ? mirrored(visible) : visible]) {
      const font = this.fonts.fontFor(text, isBold);
      if (font) return [{ text, font, level }];
    }
    const parts = Array.from(visible);
    if (parts.length > 1) return parts.flatMap((part) => this.letter(part, level, isBold));
    this.missing.add(visible);
    return [{ text: '?', font: this.fonts.regular[0]!, level }];
  }
}
