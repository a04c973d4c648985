import type { OpenAction } from '../contract/facts';
import { addDays, dayOf } from '../facts/slots/calendar';
import type { NearLine } from '../search/meaning-index';
import type { Database } from '../store/database';
import { matchLines, readMeetingNames, type MeetingName } from '../store/search';
import { searchTokens } from '../store/search-tokens';
import { actionFilter, SPOKEN } from './lists';
import type { Query } from './question';

const MEETINGS_READ = 6;
const LINES_A_TERM = 1000;
const TERMS_SOUGHT = 6;
const NEAR_LINES = 5;

interface Leads {
  actions: OpenAction[];
  near: NearLine[];
  today: string;
}

/** A rare word, or all the words in one line, count for the most. */
function scoresOf(database: Database, query: Query, near: NearLine[]): Map<string, number> {
  const scores = new Map<string, number>();
  const add = (lines: { meeting: string }[], score: number): void => {
    for (const id of new Set(lines.map(({ meeting }) => meeting)))
      scores.set(id, (scores.get(id) ?? 0) + score);
  };
  const phrases = query.terms
    .filter(({ role }) => role !== 'framing')
    .slice(0, TERMS_SOUGHT)
    .map(({ stem, word }) => ({
      words: searchTokens(word.startsWith(stem) ? stem : word).map((token) => token.word),
      prefix: stem.length >= 3,
    }))
    .filter(({ words }) => words.length > 0);
  for (const some of [...phrases.map((phrase) => [phrase]), ...(phrases.length > 1 ? [phrases] : [])]) {
    const lines = matchLines(database, some, LINES_A_TERM);
    add(lines, some.length / Math.log(3 + lines.length));
  }
  add(
    near.slice(0, NEAR_LINES).map(({ line }) => line),
    0.5,
  );
  return scores;
}

/** The few meetings of the library that are worth reading for a question, the newest first. */
export function likelyMeetings(
  database: Database,
  query: Query,
  { actions, near, today }: Leads,
): { meetings: MeetingName[]; total?: number } {
  const all = readMeetingNames(database);
  const among = (ids: string[]): MeetingName[] => all.filter(({ id }) => ids.includes(id));
  if (query.listing === 'action') {
    const isAsked = actionFilter(query, today);
    const asked = actions.filter(({ fact }) => isAsked(fact));
    const soonest = asked.slice(0, asked.length <= SPOKEN + 2 ? undefined : SPOKEN);
    return {
      meetings: asked.length > 0 ? among(soonest.map(({ meeting }) => meeting.id)) : all.slice(0, 1),
      total: asked.length,
    };
  }
  if (query.listing) {
    const day = /\byesterday\b/i.test(query.text)
      ? addDays(today, -1)
      : /\btoday\b/i.test(query.text) && today;
    return {
      meetings: day
        ? all.filter((meeting) => dayOf(meeting) === day).slice(0, MEETINGS_READ)
        : all.slice(0, 1),
    };
  }
  const scores = scoresOf(database, query, near);
  const ranked = all.map(({ id }) => id).sort((a, b) => (scores.get(b) ?? 0) - (scores.get(a) ?? 0));
  return { meetings: among(ranked.slice(0, MEETINGS_READ)) };
}
