import bidiFactory from 'bidi-js';

const bidi = bidiFactory();

/**
 * By Unicode's bidirectional algorithm, with the paragraph running as `decisive` does. `levels` has one for each
 * UTF-16 unit, and an odd one runs right to left.
 */
export function directionOf(text: string, decisive = text): { isRightToLeft: boolean; levels: Uint8Array } {
  const isRightToLeft = bidi.getEmbeddingLevels(decisive).paragraphs[0]?.level === 1;
  return { isRightToLeft, levels: bidi.getEmbeddingLevels(text, isRightToLeft ? 'rtl' : 'ltr').levels };
}

/** A bracket in right-to-left text faces the other way. */
export function mirrored(text: string): string {
  return text.replace(/./gu, (character) => bidi.getMirroredCharacter(character) ?? character);
}

/** Puts one line's pieces in their order from left to right. */
export function visualOrder<Piece extends { level: number }>(pieces: Piece[], level = 0): Piece[] {
  const groups: Piece[][] = [];
  for (const [at, piece] of pieces.entries()) {
    if (piece.level > level && at > 0 && pieces[at - 1]!.level > level) groups.at(-1)!.push(piece);
    else groups.push([piece]);
  }
  const ordered = groups.map((group) => (group[0]!.level > level ? visualOrder(group, level + 1) : group));
  return (level % 2 === 1 ? ordered.reverse() : ordered).flat();
}
