import { phonemize } from 'phonemizer';
import { spokenForm } from './spoken-form';

/** Punctuation that ends a clause, as opposed to the marks inside "3.5" or "1,000". */
const CLAUSE_END = /([,;:.!?])[,;:.!?]*(?:\s+|$)/;

/** eSpeak NG's phonemes in IPA. It drops punctuation, which the voices need for their melody. */
export async function phonemesOf(text: string, accent: string): Promise<string> {
  const parts = spokenForm(text).split(CLAUSE_END);
  const clauses: string[] = [];
  for (let index = 0; index < parts.length; index += 2) {
    const sounds = parts[index]!.trim() && (await phonemize(parts[index]!, accent)).join(' ');
    // A word from another language comes marked, as in "(fr)…(en)".
    if (sounds) clauses.push(sounds.replace(/\([^)]*\)/g, '').trim() + (parts[index + 1] ?? ''));
  }
  return clauses.join(' ');
}
