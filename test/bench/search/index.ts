// npm run bench:search -- [folder]. It fills a library with 1,000 meetings of an hour, made of AMI's turns, and
// times searches and questions. A folder that is named is kept, and is filled only once.
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openStore, type Store } from '../../../electron/store/store';
import { startLibrary } from '../../support/library';
import { corpusMeetings } from '../answers/score';

const MEETINGS = 1000;
const WORDS_AN_HOUR = 9000;
/** AMI's turns are dialogue acts. They are joined into lines as long as a recogniser's. */
const WORDS_A_LINE = 8;
const SEARCHES = [
  'the',
  'th',
  'that',
  'remote control',
  'the and that',
  '"i think we should"',
  'batt',
  'kinetic battery price',
  'zebra',
  '预算',
];
const QUESTIONS = [
  'How much will the remote cost?',
  'Who is doing the user interface?',
  'What colour is the case?',
  'What was decided?',
  'Who won the raffle?',
  'When is the next meeting?',
  'What did I miss?',
];

function amiLines() {
  const lines: { speaker: string | null; text: string }[] = [];
  for (const { speaker, text } of corpusMeetings('ami-train').flatMap(({ turns }) => turns)) {
    const last = lines.at(-1);
    if (last && last.text.split(' ').length < WORDS_A_LINE) last.text += ` ${text}`;
    else lines.push({ speaker, text });
  }
  return lines;
}

function* hours() {
  const lines = amiLines();
  for (let at = 0; ;) {
    const hour = [];
    for (let words = 0; words < WORDS_AN_HOUR;) {
      const line = lines[at++ % lines.length]!;
      const start = (words / WORDS_AN_HOUR) * 3600;
      words += line.text.split(' ').length;
      hour.push({ ...line, start, end: (words / WORDS_AN_HOUR) * 3600 });
    }
    yield hour;
  }
}

function fill(store: Store) {
  const source = hours();
  for (let count = store.listMeetings().length; count < MEETINGS; count++) {
    const startedAt = new Date(Date.UTC(2023, 0, 1 + count)).toISOString();
    const { id } = store.createMeeting({ title: `Design meeting ${count}`, startedAt });
    const origin = { channel: 'file' as const, words: [], model: null };
    store.replaceSegments(
      id,
      source.next().value!.map((line, at) => ({ ...line, ...origin, id: `s${at}` })),
    );
    store.finishMeeting(id, 3600 * 16_000);
  }
}

/** Embedding it all would take an hour, and the time of a search does not depend on the values. */
function fillMeanings({ database }: Store) {
  database.transaction(() => {
    database.run(
      'INSERT INTO meanings (segment, position, vector) SELECT segment, 0, randomblob(384) FROM unread_lines',
    );
    database.run('DELETE FROM unread_lines');
  });
}

async function time(name: string, work: () => unknown, runs = 7, before = () => {}) {
  const times = [];
  for (let run = 0; run < runs; run++) {
    before();
    const started = performance.now();
    await work();
    times.push(performance.now() - started);
  }
  const [first] = times;
  console.log(
    `${name}: median ${times.sort((a, b) => a - b)[runs >> 1]!.toFixed(1)} ms, first ${first!.toFixed(1)} ms`,
  );
}

async function main() {
  const home = process.argv[2] ?? mkdtempSync(join(tmpdir(), 'earmark-search-'));
  const library = startLibrary(openStore(home));
  const { store, search, answers } = library;
  fill(store);
  fillMeanings(store);
  const { count } = store.database.get<{ count: number }>('SELECT count(*) AS count FROM segments')!;
  console.log(`${count} lines, ${Math.round(statSync(join(home, 'earmark.db')).size / 1e6)} MB`);
  for (const query of SEARCHES) await time(`words, ${query}`, () => search.handlers.searchWords({ query }));
  await answers.warm();
  await time('meaning', () => search.handlers.searchMeaning({ query: 'running out of power' }));

  const id = await library.add({ id: 'One hour', turns: hours().next().value! }, false);
  await time('embedding an hour', () => answers.warm(id), 1);
  for (const text of QUESTIONS) await time(`one hour, ${text}`, () => library.ask(id, text));
  // As in a live meeting, something is written before each question.
  const write = () => store.database.run('UPDATE meetings SET title = title WHERE id = ?', id);
  for (const text of QUESTIONS.slice(0, 3))
    await time(`one hour, live, ${text}`, () => library.ask(id, text), 7, write);
  await time('the library, a question', () => library.ask(null, QUESTIONS[0]!), 3);
  await time('deleting an hour', () => store.deleteMeeting(id), 1);
  library.close();
  if (!process.argv[2]) rmSync(home, { recursive: true });
}

void main();
