/** A wrong guess wastes the rest of its pass, so guesses after a first mismatch are kept short. */
const MAX_GUESS_AFTER_MISMATCH = 12;

/** Guesses the next tokens from earlier readings: what followed the longest match with the tokens so far. */
export function guessFromDraft(draft: number[], tokens: number[]): number[] {
  if (tokens.length === 0) return draft;
  let best = { end: -1, matched: 0 };
  for (let end = 1; end < draft.length; end++) {
    let matched = 0;
    while (matched < Math.min(end, tokens.length) && draft[end - 1 - matched] === tokens.at(-1 - matched))
      matched++;
    if (matched > best.matched) best = { end, matched };
  }
  return best.matched > 0 ? draft.slice(best.end, best.end + MAX_GUESS_AFTER_MISMATCH) : [];
}
