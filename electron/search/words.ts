import type { SearchCommandResults, SearchHit } from '../contract/search';
import type { Database } from '../store/database';
import { matchLines, readMeetingNames, type Line, type MeetingName, type Phrase } from '../store/search';
import { searchTokens } from '../store/search-tokens';

/** A shorter beginning fits too many words. The index has a table for beginnings of this length. */
const MIN_PREFIX = 3;
/** So many of the last stored matches are put in the order of their meetings' dates. */
const SORTED = 500;

/** What stands in double quotes is one exact phrase. Every other word may be the beginning of a longer one. */
export function phrasesOf(query: string): Phrase[] {
  const phrases = [...query.matchAll(/["“„«]([^"“”»]+)["”“»]|\S+/g)].flatMap(([whole, quoted]) => {
    const words = searchTokens(quoted ?? whole).map(({ word }) => word);
    const last = words.at(-1);
    return last ? { words, prefix: !quoted && last.length >= MIN_PREFIX && !/^\d+$/.test(last) } : [];
  });
  return [...new Map(phrases.map((phrase) => [JSON.stringify(phrase), phrase])).values()];
}

/** Where the phrases stand in the text, or nothing unless all of them do. */
function marksOf(text: string, phrases: Phrase[]): SearchHit['marks'] {
  const tokens = searchTokens(text);
  const found = phrases.map(({ words, prefix }) =>
    tokens.flatMap(({ start }, from): SearchHit['marks'] => {
      const fits = words.every((word, at) => {
        const said = tokens[from + at]?.word;
        return prefix && at === words.length - 1 ? said?.startsWith(word) : said === word;
      });
      return fits ? [[start, tokens[from + words.length - 1]!.end]] : [];
    }),
  );
  if (found.some((places) => places.length === 0)) return [];
  const marks: SearchHit['marks'] = [];
  for (const [start, end] of found.flat().sort((a, b) => a[0] - b[0])) {
    const last = marks.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else marks.push([start, end]);
  }
  return marks;
}

export function hitOf({ id, title, startedAt }: MeetingName, line?: Line): Omit<SearchHit, 'marks' | 'by'> {
  const { id: segment = null, time = 0, speaker = null, text = title } = line ?? {};
  return { meeting: id, title, startedAt, segment, time, speaker, text };
}

export function searchWords(
  database: Database,
  query: string,
  limit: number,
): SearchCommandResults['searchWords'] {
  const phrases = phrasesOf(query);
  if (phrases.length === 0) return { hits: [], more: false };
  const byMeeting = new Map<string, Line[]>();
  for (const line of matchLines(database, phrases, Math.max(SORTED, limit + 1))) {
    if (!byMeeting.get(line.meeting)?.push(line)) byMeeting.set(line.meeting, [line]);
  }
  const hits: SearchHit[] = [];
  for (const meeting of readMeetingNames(database)) {
    const lines = byMeeting.get(meeting.id)?.sort((a, b) => a.time - b.time) ?? [];
    for (const line of [undefined, ...lines]) {
      const marks = marksOf(line?.text ?? meeting.title, phrases);
      if (!line && marks.length === 0) continue;
      if (hits.length === limit) return { hits, more: true };
      hits.push({ ...hitOf(meeting, line), marks, by: 'words' });
    }
  }
  return { hits, more: false };
}
