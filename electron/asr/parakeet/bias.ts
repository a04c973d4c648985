import type { Bias } from './greedy';

/** Added to the logit of a piece that starts a term, and of one that goes on with it. */
const BONUS = { start: 4, inside: 8 };

/** Favours the pieces that spell the terms, in whatever way the model would split them. */
export function spellingBias(terms: string[], pieces: string[]): Bias {
  const ids = new Map(pieces.map((piece, id) => [piece, id]));
  const spellings = terms.map((term) => ` ${term.trim()}`);
  const longest = Math.max(...spellings.map((spelling) => spelling.length));
  return (logits, best, tokens) => {
    const said = tokens
      .slice(-longest)
      .map(({ id }) => pieces[id])
      .join('');
    let choice = { id: best, score: logits[best]! };
    for (const spelling of spellings) {
      for (let done = 0; done < spelling.length; done++) {
        if (!said.endsWith(spelling.slice(0, done))) continue;
        for (let end = done + 1; end <= spelling.length; end++) {
          const id = ids.get(spelling.slice(done, end));
          const score = id === undefined ? -Infinity : logits[id]! + (done > 1 ? BONUS.inside : BONUS.start);
          if (score > choice.score) choice = { id: id!, score };
        }
      }
    }
    return choice.id;
  };
}
