export interface SearchToken {
  /** In lower case, and without accents. */
  word: string;
  start: number;
  end: number;
}

/** Scripts with no spaces between words, or with particles joined on. Each character is a token, and a word a phrase. */
const UNSPACED =
  '[\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Hangul}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}ーｰ]';
const TOKEN = new RegExp(
  `[\\u1100-\\u115f][\\u1160-\\u11ff]+|(?=[\\p{L}\\p{N}])${UNSPACED}[\\p{M}ﾞﾟ]*|\\d{1,3}(?:,\\d{3})+(?!\\d)|(?:(?!${UNSPACED})[\\p{L}\\p{N}]\\p{M}*)+`,
  'gu',
);
/** Accents, and the optional vowels of Hebrew and Arabic. The marks of Indic scripts and kana make other words. */
const ACCENTS = /[\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0670]|\u0640/gu;
const PLAIN: Record<string, string> = { ß: 'ss', æ: 'ae', œ: 'oe', ø: 'o', ł: 'l', đ: 'd', ı: 'i', ς: 'σ' };

export function foldWord(word: string): string {
  if (/^[a-z\d]*$/i.test(word)) return word.toLowerCase();
  // Cut, because sorting a long run of marks takes quadratic time.
  return word
    .slice(0, 1000)
    .normalize('NFKD')
    .toLowerCase()
    .replace(ACCENTS, '')
    .replace(/[^\p{L}\p{M}\p{N}]/gu, '')
    .replace(/[ßæœøłđıς]/g, (letter) => PLAIN[letter]!)
    .normalize('NFC');
}

/** The one way that text is cut up, for the index, for queries and for marking a match. */
export function searchTokens(text: string): SearchToken[] {
  return [...text.matchAll(TOKEN)]
    .map((match) => ({ word: foldWord(match[0]), start: match.index, end: match.index + match[0].length }))
    .filter(({ word }) => word !== '');
}

/** What the full-text index holds for a line. SQL calls it as `search_words`. */
export function indexedWords(text: string): string {
  return searchTokens(text)
    .map(({ word }) => word)
    .join(' ');
}
