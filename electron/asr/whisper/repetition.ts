const MAX_PERIOD = 48;
/** People do say "no, no, no, no". A loop is at least this many tokens, and three rounds. */
const MIN_LOOP_TOKENS = 18;
const MIN_ROUNDS = 3;

/** If the tokens end in a loop, how many come before its second round. */
export function lengthBeforeLoop(tokens: number[]): number | undefined {
  for (let period = 1; period <= MAX_PERIOD; period++) {
    let start = tokens.length - period;
    while (start > 0 && tokens[start - 1] === tokens[start - 1 + period]) start--;
    if (start >= 0 && tokens.length - start >= Math.max(MIN_LOOP_TOKENS, MIN_ROUNDS * period))
      return start + period;
  }
  return undefined;
}
