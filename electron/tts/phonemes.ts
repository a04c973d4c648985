import { phonemize } from 'phonemizer';
import { canBeSpoken, spokenForm } from './spoken-form';

/** Punctuation that ends a clause, as opposed to the marks inside "3.5" or "1,000". */
const CLAUSE_END = /([,;:.!?])[,;:.!?]*(?:\s+|$)/;

/** eSpeak NG's phonemes in IPA. It drops punctuation, which the voices need for their melody. */
export async function phonemesOf(text: string, accent: string): Promise<string> {
  const parts = spokenForm(text).split(CLAUSE_END);
  const clauses = parts.flatMap((words, index) =>
    index % 2 === 0 && canBeSpoken(words) ? { words, mark: parts[index + 1] ?? '' } : [],
  );
  // Each call loads the dictionary anew, so all clauses go in one, unless eSpeak NG cuts them elsewhere.
  let sounds = await phonemize(clauses.map(({ words }) => words).join('; '), accent);
  if (sounds.length !== clauses.length)
    sounds = await Promise.all(clauses.map(async ({ words }) => (await phonemize(words, accent)).join(' ')));
  // A word from another language comes marked, as in "(fr)…(en)".
  return clauses.map(({ mark }, index) => sounds[index]!.replace(/\([^)]*\)/g, '').trim() + mark).join(' ');
}

/** eSpeak NG is compiled to JavaScript, and takes ten times as long until that has been optimised. */
export async function warmPhonemes(): Promise<void> {
  for (let round = 0; round < 4; round++)
    await phonemesOf(
      'Everyone agreed that the new version ships on 13 March, after the last round of tests has finished.',
      'en',
    );
}
