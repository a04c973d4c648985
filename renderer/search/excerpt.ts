import type { SearchHit } from '../../electron/contract/search';

/** About half a line of the sidebar, so that the first match is never below the fold of a result. */
const LEAD_CHARACTERS = 28;

/** A line from shortly before its first match, cut into the parts that match and those that do not. */
export function excerptOf({
  text,
  marks,
}: Pick<SearchHit, 'text' | 'marks'>): { text: string; isMatch: boolean }[] {
  const lead = Array.from(text.slice(0, marks[0]?.[0] ?? 0));
  const before =
    lead.length > LEAD_CHARACTERS
      ? `…${lead
          .slice(-LEAD_CHARACTERS)
          .join('')
          .replace(/^\S*\s/, '')}`
      : lead.join('');
  const rest = marks.flatMap(([start, end], at) => [
    { text: text.slice(start, end), isMatch: true },
    { text: text.slice(end, marks[at + 1]?.[0]), isMatch: false },
  ]);
  return [{ text: marks.length > 0 ? before : text, isMatch: false }, ...rest].filter(
    (part) => part.text !== '',
  );
}
