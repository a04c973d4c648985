import type { CommandParams } from '../contract/commands';
import type { EngineEvent } from '../contract/events';
import type { SearchCommandResults, searchCommandSchemas, SearchHit } from '../contract/search';
import type { Database } from '../store/database';
import { countUnread, readMeetingNames } from '../store/search';
import { MeaningIndex, type Embed } from './meaning-index';
import { hitOf, phrasesOf, searchWords } from './words';

const WORD_HITS = 100;
const MEANING_HITS = 20;
/** Below this, MiniLM's neighbours are no longer about the same thing. */
const MIN_CLOSENESS = 0.36;
/** How long a search waits for lines that have no embedding yet. */
const PATIENCE_MS = 1500;

export type SearchHandlers = {
  [Name in keyof typeof searchCommandSchemas]: (
    params: CommandParams<Name>,
  ) => Promise<SearchCommandResults[Name]>;
};

export interface SearchService {
  index: MeaningIndex;
  /** From now on, embeds lines as they are stored. */
  follow(): void;
  /** Takes every event of the engine. */
  notice(event: EngineEvent): void;
  handlers: SearchHandlers;
  close(): void;
}

export function createSearchService(database: Database, embed: Embed): SearchService {
  const index = new MeaningIndex(database, embed);
  let following = false;
  // A failure shows at the next search, which tries again.
  const inBackground = (work: Promise<void>): void => void work.catch(() => {});

  async function searchMeaning(query: string): Promise<SearchCommandResults['searchMeaning']> {
    // Quotes ask for those very words.
    if (/["“„«]/.test(query) || phrasesOf(query).length === 0 || readMeetingNames(database).length === 0)
      return { query, hits: [], unread: 0 };
    following = true;
    const [vector] = await embed([query]);
    await index.catchUpWithin(null, PATIENCE_MS);
    const near = await index.nearest(vector!, MIN_CLOSENESS);
    const meetings = new Map(readMeetingNames(database).map((meeting) => [meeting.id, meeting]));
    const hits = near.flatMap(({ line, sentence }): SearchHit | [] => {
      const meeting = meetings.get(line.meeting);
      const start = line.text.indexOf(sentence);
      return meeting
        ? { ...hitOf(meeting, line), marks: [[start, start + sentence.length]], by: 'meaning' }
        : [];
    });
    return { query, hits: hits.slice(0, MEANING_HITS), unread: countUnread(database) };
  }

  return {
    index,
    follow: () => void (following = true),
    notice(event) {
      if (!following) return;
      if (event.type === 'segment' && event.final) inBackground(index.catchUp(event.meeting));
      if (event.type === 'meeting') inBackground(index.catchUp(event.summary.id));
    },
    handlers: {
      searchWords: async ({ query, limit = WORD_HITS }) => searchWords(database, query, limit),
      searchMeaning: ({ query }) => searchMeaning(query),
      async prepareSearch() {
        following = true;
        inBackground(index.loadSketches().then(() => index.catchUp(null)));
      },
    },
    close: () => index.close(),
  };
}
