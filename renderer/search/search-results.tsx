import { useEffect, useState, type KeyboardEvent, type ReactNode } from 'react';
import type { EngineEvent } from '../../electron/contract/events';
import { withoutRepeats, type SearchHit } from '../../electron/contract/search';
import { formatClock, formatDay } from '../controls/format';
import { useQuery } from '../engine/query';
import { hrefOf } from '../shell/route';
import { excerptOf } from './excerpt';
import { jumpTo } from './jump';
import { SEARCH_BOX_ID } from './search-box';
import { useSearch } from './store';

/** Meaning is sought once the typing rests, since half a word has none. */
const REST_MS = 300;
const STALE_AFTER: EngineEvent['type'][] = ['meeting', 'deleted'];
const READING_REFRESH_MS = 4000;

function moveFocus(event: KeyboardEvent<HTMLElement>): void {
  const step = { ArrowDown: 1, ArrowUp: -1, Escape: -Infinity }[event.key];
  if (!step) return;
  event.preventDefault();
  const links = [...document.querySelectorAll<HTMLElement>('.search-results a')];
  const next = links.indexOf(event.currentTarget) + step;
  (next < 0 ? document.getElementById(SEARCH_BOX_ID) : links[next])?.focus();
}

function Hit({ hit }: { hit: SearchHit }): ReactNode {
  const { meeting, segment, text, marks, speaker, time, by } = hit;
  const quote = text.slice(marks[0]?.[0], marks.at(-1)?.[1]);
  return (
    <a
      className="nav-link search-hit"
      href={hrefOf({ page: 'meeting', id: meeting })}
      onClick={() => jumpTo(meeting, segment === null ? [] : [{ segment, quote }])}
      onKeyDown={moveFocus}
    >
      <span className="search-text" dir="auto">
        {excerptOf(hit).map((part, at) =>
          part.isMatch && by === 'words' ? <mark key={at}>{part.text}</mark> : part.text,
        )}
      </span>
      <span className="meta">
        {segment === null ? 'Title' : formatClock(time)}
        {speaker && ' · '}
        {speaker && <bdi>{speaker}</bdi>}
      </span>
    </a>
  );
}

/** Meetings stay in the order of their first hits. */
function Hits({ hits }: { hits: SearchHit[] }): ReactNode {
  return [...new Set(hits.map(({ meeting }) => meeting))].map((id) => {
    const own = hits.filter(({ meeting }) => meeting === id);
    const { title, startedAt } = own[0]!;
    return (
      <div key={id}>
        <p className="label search-meeting">
          <bdi>{title}</bdi> <span>{formatDay(new Date(startedAt))}</span>
        </p>
        <ul aria-label={title}>
          {own.map((hit) => (
            <li key={hit.segment}>
              <Hit hit={hit} />
            </li>
          ))}
        </ul>
      </div>
    );
  });
}

export function SearchResults(): ReactNode {
  const query = useSearch((search) => search.query.trim());
  const [rested, setRested] = useState('');
  const words = useQuery('searchWords', { query }, STALE_AFTER);
  const meaning = useQuery('searchMeaning', { query: rested }, STALE_AFTER);
  const { unread = 0 } = meaning.data ?? {};

  useEffect(() => {
    const timer = setTimeout(() => setRested(query), REST_MS);
    return () => clearTimeout(timer);
  }, [query]);
  useEffect(() => {
    const timer = unread > 0 ? setTimeout(() => meaning.refresh(), READING_REFRESH_MS) : undefined;
    return () => clearTimeout(timer);
  });

  const exact = words.data?.hits ?? [];
  const isMeaningCurrent = meaning.data?.query === query;
  const near = isMeaningCurrent && !words.data?.more ? withoutRepeats(meaning.data!.hits, exact) : [];
  const count = exact.length + near.length;
  const isEmpty = words.data !== undefined && count === 0;
  const isSettled = isMeaningCurrent || meaning.error !== undefined;
  const status =
    words.error ??
    (isEmpty
      ? isSettled
        ? 'Nothing found'
        : 'Searching…'
      : words.data && `${count}${words.data.more ? '+' : ''} found`);
  return (
    <section className="search-results" aria-label="Search results">
      <output className={isEmpty || words.error ? 'search-status' : 'unseen'}>{status}</output>
      {isEmpty && isSettled && (
        <p className="meta">
          No meeting has “<bdi>{query}</bdi>”{meaning.error ? '' : ', or anything like it'}. Try fewer or
          other words.
        </p>
      )}
      <Hits hits={exact} />
      {words.data?.more && <p className="meta">These are the newest matches. Add a word to narrow them.</p>}
      {near.length > 0 && <p className="search-status">Similar in meaning</p>}
      <Hits hits={near} />
      {meaning.error && !words.error && <p className="meta">Searched by words only. {meaning.error}</p>}
      {unread > 0 && (
        <p className="meta">{unread.toLocaleString()} lines are still being read for their meaning.</p>
      )}
    </section>
  );
}
