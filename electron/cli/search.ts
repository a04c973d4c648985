import { InvalidArgumentError, type Command } from 'commander';
import { messageOf } from '../contract/errors';
import { TEXT_LIMITS } from '../contract/limits';
import { withoutRepeats, type SearchHit } from '../contract/search';
import type { Engine } from '../engine';
import { clockTime, oneLine } from '../formats/export';
import { formatOption } from './options';
import { print, printJson, showStatus, tell } from './output';
import { withEngine } from './session';

/** A library that was never searched by meaning is read for this long, and further at the next search. */
const READING_MS = 15_000;

interface SearchOptions {
  format: 'text' | 'json';
  limit: number;
  meaning: boolean;
}

function parseLimit(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= 1000) return Number(text);
  throw new InvalidArgumentError('Give a number from 1 to 1000.');
}

async function byMeaning(engine: Engine, query: string): Promise<SearchHit[]> {
  const deadline = performance.now() + READING_MS;
  for (;;) {
    const { hits, unread } = await engine.call('searchMeaning', { query });
    if (unread === 0) return hits;
    showStatus(`Reading ${unread} more lines for their meaning…`);
    if (performance.now() < deadline) continue;
    tell(`${unread} lines were searched by words only. Each search reads more of them for their meaning.`);
    return hits;
  }
}

function asText(hits: SearchHit[]): string {
  const lines = hits.flatMap((hit, at) => {
    const { meeting, title, startedAt, segment, time, speaker, text, by } = hit;
    const before = hits[at - 1];
    // Swedish dates are ISO dates, here in the local zone.
    const heading = `${meeting}  ${new Date(startedAt).toLocaleDateString('sv')}  ${oneLine(title)}`;
    return [
      ...(by === 'meaning' && before?.by !== by ? [...(before ? [''] : []), 'By meaning:'] : []),
      ...(before?.meeting === meeting && before.by === by ? [] : [heading]),
      ...(segment === null
        ? []
        : [`  ${oneLine(`[${clockTime(time)}] ${speaker ? `${speaker}: ` : ''}${text}`)}`]),
    ];
  });
  return `${lines.join('\n')}\n`;
}

async function search(
  words: string[],
  { format, limit, meaning }: SearchOptions,
  command: Command,
): Promise<void> {
  const query = words.join(' ');
  if (query.length > TEXT_LIMITS.search)
    command.error(`error: a search can have ${TEXT_LIMITS.search} characters at most`);
  const hits = await withEngine({}, async (engine) => {
    const exact = await engine.call('searchWords', { query, limit });
    if (exact.more) tell(`These are the first ${limit} matches. Add a word, or raise --limit.`);
    if (!meaning || exact.more) return exact.hits;
    const near = await byMeaning(engine, query).catch((error: unknown) => {
      tell(`Searched by words only. ${messageOf(error)}`);
      return [];
    });
    return [...exact.hits, ...withoutRepeats(near, exact.hits)].slice(0, limit);
  });
  if (format === 'json') printJson(hits);
  else if (hits.length > 0) print(asText(hits));
  else tell('Nothing was found.');
}

export function registerSearch(meetings: Command): void {
  meetings
    .command('search')
    .description('find lines in all meetings, by their words and by their meaning')
    .argument(
      '<words...>',
      'all must be in the line; double quotes inside the argument ask for an exact phrase',
    )
    .option('--limit <number>', 'the most results', parseLimit, 100)
    .option('--no-meaning', 'search by words only')
    .addOption(formatOption('text', 'json'))
    .action(search);
}
