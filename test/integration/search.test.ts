import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import type { SearchHit } from '../../electron/contract/search';
import { markDeleted } from '../../electron/store/library';
import { storeMeeting } from '../e2e/support/meetings';
import { commandLine } from '../support/command';
import { segmentsOf } from '../support/facts-service';
import { startLibrary } from '../support/library';

const library = startLibrary();
afterAll(() => library.close());
const { store } = library;
const { searchWords, searchMeaning } = library.search.handlers;

function keep(title: string, lines: string[], startedAt?: string) {
  const { id } = store.createMeeting({ title, startedAt });
  store.replaceSegments(id, segmentsOf(lines));
  return store.finishMeeting(id, 0).id;
}

const marked = (hits: SearchHit[]) =>
  hits.map(({ text, marks }) => marks.map((mark) => text.slice(...mark)).join('|'));
const find = async (query: string) => marked((await searchWords({ query })).hits);
const findLike = async (query: string) => (await searchMeaning({ query })).hits.map(({ text }) => text);

keep('Languages', [
  'Zoë met José at the CAFÉ in Łódź.',
  'Die Straße ist gesperrt.',
  'Re\u0301sume\u0301 attached.',
  '我们下周讨论市场预算。',
  '来週のミーティングでiPhoneのバグを直します。',
  '예산을 다시 검토합시다.',
  'เราจะประชุมพรุ่งนี้',
  'Обсудим бюджет ещё раз.',
  'الْمِيزَانِيَّة جاهزة',
  'बजट तैयार है',
  "Don't spend $42,000 on the follow-up.",
]);

test.for([
  ['cafe jose', ['José|CAFÉ']],
  ['ZOE lodz', ['Zoë|Łódź']],
  ['strasse', ['Straße']],
  ['résumé', ['Re\u0301sume\u0301']],
  ['预算', ['预算']],
  ['市场 下周', ['下周|市场']],
  ['算预', []],
  ['ミーティング iphone', ['ミーティング|iPhone']],
  ['ﾊﾞｸﾞ', ['バグ']],
  ['ハク', []],
  ['예산', ['예산']],
  ['ประชุม', ['ประชุม']],
  ['БЮДЖЕТ еще', ['бюджет|ещё']],
  ['الميزانية', ['الْمِيزَانِيَّة']],
  ['तैयार', ['तैयार']],
  ['don’t 42000', ["Don't|42,000"]],
  ['"follow up"', ['follow-up']],
  ['"up follow"', []],
  ['gesp', ['gesperrt']],
  ['"gesp"', []],
  ['cafe strasse', []],
  ['languag', ['Languages']],
] as const)('"%s" finds %j', async ([query, marks]) => {
  expect(await find(query)).toEqual(marks);
});

test('whatever is typed is only words', async () => {
  keep('Syntax', ['This OR that, NOT near the dock.']);
  expect(await find('OR NOT NEAR(')).toEqual(['OR|NOT|near']);
  expect(await find('dock OR cafe')).toEqual([]);
  expect(await find('-dock* ^"')).toEqual(['dock']);
  await fc.assert(
    fc.asyncProperty(fc.oneof(fc.string(), fc.string({ unit: 'binary' })), async (query) => {
      for (const { marks } of (await searchWords({ query })).hits) expect(marks).not.toEqual([]);
    }),
    { numRuns: 300 },
  );
});

test('the newest meeting comes first, its lines in order, up to the limit', async () => {
  const newer = keep('Newer', ['One walrus.', 'Another walrus.'], '2026-03-02T09:00:00.000Z');
  const older = keep('Older', ['A walrus.'], '2026-03-01T09:00:00.000Z');
  const { hits, more } = await searchWords({ query: 'walrus' });
  expect([hits.map(({ meeting, segment }) => [meeting, segment]), more]).toEqual([
    [
      [newer, 's0'],
      [newer, 's1'],
      [older, 's0'],
    ],
    false,
  ]);
  expect(await searchWords({ query: 'walrus', limit: 2 })).toEqual({ hits: hits.slice(0, 2), more: true });
});

test('both searches follow a correction, a new transcript, a deletion and its undoing', async () => {
  const [boiler, dog, flight] = [
    'The boiler keeps breaking down.',
    'My dog needs the vet.',
    'Our flight lands at noon.',
  ];
  const id = keep('House', ['Good morning.', boiler]);
  const state = async () => ({
    words: [...(await find('boiler')), ...(await find('vet')), ...(await find('flight'))],
    meaning: [
      ...(await findLike('heating failure')),
      ...(await findLike('sick puppy')),
      ...(await findLike('plane arrival')),
    ],
  });
  await library.search.index.catchUp(null);
  expect(await state()).toEqual({ words: ['boiler'], meaning: [boiler] });
  store.saveSegment(id, segmentsOf(['', dog])[1]!);
  await library.search.index.catchUp(null);
  expect(await state()).toEqual({ words: ['vet'], meaning: [dog] });
  store.replaceSegments(id, segmentsOf([flight], 'again'));
  await library.search.index.catchUp(null);
  expect(await state()).toEqual({ words: ['flight'], meaning: [flight] });
  markDeleted(store.database, id, new Date());
  expect(await state()).toEqual({ words: [], meaning: [] });
  markDeleted(store.database, id, null);
  expect(await state()).toEqual({ words: ['flight'], meaning: [flight] });
  await store.deleteMeeting(id);
  expect(await state()).toEqual({ words: [], meaning: [] });
});

test('earmark meetings search finds by words and by meaning', async () => {
  const { home, run, json } = commandLine();
  const lines = [
    'The boiler keeps breaking down.',
    'Heating costs doubled, said Zyxwvut.',
    'Lunch is at noon.',
  ];
  const id = storeMeeting(home, { title: 'House', lines });
  expect(await json('meetings', 'search', 'heating')).toMatchObject([
    { meeting: id, title: 'House', segment: 'line-1', time: 5, by: 'words' },
    { segment: 'line-0', by: 'meaning' },
  ]);
  expect((await run('meetings', 'search', 'lunch', 'NOON', '--no-meaning')).stdout).toMatch(
    /House\n {2}\[0+:10\] Lunch is at noon\.\n$/,
  );
  expect(await run('meetings', 'search', 'submarine')).toEqual({
    code: 0,
    stdout: '',
    stderr: 'Nothing was found.\n',
  });
  expect((await run('meetings', 'search', 'a'.repeat(301))).code).toBe(2);
});
