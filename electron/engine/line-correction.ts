import { diffArrays } from 'diff';
import { VOCABULARY_LIMITS } from '../contract/limits';
import type { Segment, Word } from '../contract/meeting';
import { MONTH, WEEKDAY } from '../facts/slots/calendar';
import { oneLine } from '../formats/export';

const CALENDAR_WORD = new RegExp(`^(${MONTH}|${WEEKDAY})$`, 'i');

const bare = (word: string): string => word.replace(/^[^\p{L}\p{N}]+|[^\p{L}\p{M}\p{N}]+$/gu, '');
const key = (word: string): string => bare(word).toLowerCase();

/** Scripts with no spaces are taken a character at a time. */
function split(text: string): string[] {
  return (
    text.match(
      /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]\p{P}*|[^\s\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]+/gu,
    ) ?? []
  );
}

/** Shares a stretch of time between words, by their length. */
function spread(texts: string[], start: number, end: number): Word[] {
  const total = texts.join('').length;
  const timeAt = (length: number): number =>
    Math.round((start + ((end - start) * length) / total) * 1000) / 1000;
  let length = 0;
  return texts.map((text) => ({ text, start: timeAt(length), end: timeAt((length += text.length)) }));
}

/** Words that stay keep their times. New ones take the time of those they replace, or the gap that they fill. */
function retime(segment: Segment, text: string): Word[] {
  const old = segment.words.flatMap((word) => spread(split(word.text), word.start, word.end));
  if (old.length === 0) return [];
  const fresh = split(text);
  const words: Word[] = [];
  let at = 0;
  let removed: Word[] = [];
  for (const change of diffArrays(
    old.map((word) => key(word.text)),
    fresh.map(key),
  )) {
    const texts = fresh.slice(words.length, words.length + change.count);
    if (change.added) {
      const start = removed[0]?.start ?? words.at(-1)?.end ?? segment.start;
      words.push(
        ...spread(texts, start, Math.max(start, removed.at(-1)?.end ?? old[at]?.start ?? segment.end)),
      );
      continue;
    }
    const passed = old.slice(at, (at += change.count));
    removed = change.removed ? passed : [];
    if (!change.removed) words.push(...passed.map((word, index) => ({ ...word, text: texts[index]! })));
  }
  return words;
}

export function correctLine(segment: Segment, typed: string): Segment {
  const text = oneLine(typed).normalize();
  return { ...segment, text, words: retime(segment, text), edited: true };
}

/** Capitalised words that a correction brought in. One that only starts a sentence is no sign of a name. */
export function newTerms(before: string, after: string, vocabulary: string[]): string[] {
  const known = new Set([...split(before), ...vocabulary.flatMap(split)].map(key));
  const words = split(after);
  const terms = words.flatMap((word, at) => {
    const term = bare(word).replace(/['’]s$/, '');
    const startsSentence = at === 0 || /[.!?]$/.test(words[at - 1]!);
    const isName = /\p{Lu}/u.test(startsSentence ? term.slice(1) : term) && !/^I(['’]|$)/.test(term);
    const isNew = !known.has(key(word)) && !known.has(key(term)) && !CALENDAR_WORD.test(term);
    return isName && isNew && term.length <= VOCABULARY_LIMITS.characters ? term : [];
  });
  return [...new Set(terms)];
}
