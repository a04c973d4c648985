import type { Evidence } from '../contract/facts';

/** A segment's text, or undefined when the meeting has no such segment. */
export type TextOf = (segment: string) => string | undefined;

export interface Token {
  word: string;
  start: number;
  end: number;
}

export function tokensOf(text: string): Token[] {
  return [...text.matchAll(/\p{Script=Han}|[\p{L}\p{M}\p{N}]+(?:['’][\p{L}]+|[.,]\d+)*/gu)].map((match) => ({
    word: match[0].toLowerCase().replaceAll('’', "'"),
    start: match.index,
    end: match.index + match[0].length,
  }));
}

const placeOf = (wanted: Token[], tokens: Token[]): number =>
  tokens.findIndex((_, from) => wanted.every(({ word }, i) => tokens[from + i]?.word === word));

/** Looks only around an exact copy, since one line may be a whole transcript, with thousands of quotes. */
function standsIn(text: string, quote: string, wanted: Token[]): boolean {
  const at = text.indexOf(quote);
  if (at < 0) return false;
  const end = text.indexOf(' ', at + quote.length);
  return (
    placeOf(
      wanted,
      tokensOf(text.slice(Math.max(0, text.lastIndexOf(' ', at)), end < 0 ? undefined : end)),
    ) >= 0
  );
}

/** The part of `text` that has the words of `quote` in a row. Case, spacing and punctuation may differ. */
export function findQuote(text: string, quote: string): string | undefined {
  const wanted = tokensOf(quote);
  if (wanted.length === 0) return undefined;
  if (standsIn(text, quote, wanted)) return quote;
  const tokens = tokensOf(text);
  const at = placeOf(wanted, tokens);
  if (at < 0) return undefined;
  return text.includes(quote) ? quote : text.slice(tokens[at]!.start, tokens[at + wanted.length - 1]!.end);
}

/**
 * The one check between any extractor and the store. It returns the claim with every quote exactly as the
 * transcript has it, or undefined when it has no quote, or one that nobody said.
 */
export function checkEvidence<Claim extends { evidence: Evidence[] }>(
  claim: Claim,
  textOf: TextOf,
): Claim | undefined {
  const evidence: Evidence[] = [];
  for (const { segment, quote: claimed } of claim.evidence) {
    const quote = findQuote(textOf(segment) ?? '', claimed);
    if (quote === undefined) return undefined;
    evidence.push({ segment, quote });
  }
  return evidence.length > 0 ? { ...claim, evidence } : undefined;
}

/** Whether two lists quote some of the same words of one segment. */
export function sharesEvidence(some: Evidence[], others: Evidence[]): boolean {
  return some.some((a) =>
    others.some(
      (b) => a.segment === b.segment && (findQuote(a.quote, b.quote) ?? findQuote(b.quote, a.quote)),
    ),
  );
}
