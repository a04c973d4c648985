import { distance } from 'fastest-levenshtein';
import { foldWord } from '../store/search-tokens';

/** A rough spelling by sound, in which "Lina" is "Lena" and "Tarik" is "Tariq". */
function sound(word: string): string {
  return foldWord(word)
    .replace(/ph/g, 'f')
    .replace(/c(?=[eiy])|z/g, 's')
    .replace(/[cq]/g, 'k')
    .replace(/x/g, 'ks')
    .replace(/(?<=.)h|(?<=[aeiou])w|(?<=[aeiou][^aeiou])e$|(?<=.[aeiou])r$/g, '')
    .replace(/[aeiouy]+/g, 'a')
    .replace(/(.)\1+/g, '$1');
}

/** Whether a recogniser may have written one name as the other. */
export function soundAlike(one: string, other: string): boolean {
  const [a, b] = [sound(one), sound(other)];
  if (a === b) return a.length > 1;
  const unvoiced = (key: string): string => key.replace(/[bdgv]/g, (c) => 'ptkf'.charAt('bdgv'.indexOf(c)));
  const length = Math.min(a.length, b.length);
  return (length >= 4 && unvoiced(a) === unvoiced(b)) || (length >= 6 && distance(a, b) === 1);
}

/** The person whom a word names: by any part of the name, or else, if it may be misheard, by its sound. */
export function personCalled(word: string, people: string[], bySound: boolean): string | undefined {
  const having = (fits: (part: string) => boolean): string | undefined =>
    people.find((name) =>
      name.split(/\s+/).some((part) => !/^(?:speaker|you|them|\d+)$/i.test(part) && fits(part)),
    );
  return (
    having((part) => foldWord(part) === foldWord(word)) ??
    (bySound ? having((part) => soundAlike(part, word)) : undefined)
  );
}
