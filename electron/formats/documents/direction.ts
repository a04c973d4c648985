import bidiFactory from 'bidi-js';

const bidi = bidiFactory();

/** By Unicode's bidirectional algorithm. `levels` has one for each UTF-16 unit, and an odd one runs right to left. */
export function directionOf(text: string): { isRightToLeft: boolean; levels: Uint8Array } {
  const { levels, paragraphs } = bidi.getEmbeddingLevels(text);
  return { isRightToLeft: paragraphs[0]?.level === 1, levels };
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
