import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { InstantExtractor } from '../../electron/facts/instant/extractor';
import type { SentenceReader } from '../../models/facts/acts';
import { readWrittenMeetings, turnsOf } from '../bench/facts/meetings';
import { scoreEveryday } from '../bench/facts/score';
import { factsOf, loadLearnedReader, outcomeOf } from '../support/facts';
import { FIXTURES } from '../support/needs';

let reader: SentenceReader;
beforeAll(async () => {
  reader = await loadLearnedReader();
});

/** Spoken on Tuesday 10 March 2026. */
const hear = (...lines: string[]) => factsOf(reader, { turns: turnsOf(lines) });
const quoted = (fact: { evidence: { segment: string }[] }) =>
  fact.evidence.map(({ segment }) => Number(segment));

test('all six kinds, with their slots', async () => {
  expect(
    await hear(
      "Ann: Okay, we're going with the oak flooring.",
      "Ben: I'll order the underlay by Friday.",
      "Ann: We still don't know whether the subfloor is dry.",
      'Ben: The fitters arrive on the 2nd of April.',
      'Ann: The whole job comes to £6,200.',
      'Ben: The warranty does not cover scratches from furniture.',
    ),
  ).toMatchObject([
    { kind: 'decision', text: "We're going with the oak flooring." },
    { kind: 'action', text: 'Order the underlay by Friday.', owner: 'Ben', due: '2026-03-13' },
    { kind: 'question', status: 'open' },
    { kind: 'date', due: '2026-04-02' },
    { kind: 'figure', amount: 6200, unit: '£' },
    { kind: 'statement' },
  ]);
});

test.each([
  ['The hosting bill was forty two thousand dollars.', 'The hosting bill was $42,000.'],
  ['Churn is at two point five percent.', 'Churn is at 2.5%.'],
  ['We have a hundred and seventeen members.', 'We have 117 members.'],
  ['The audit is on April twenty first.', 'The audit is on April 21st.'],
  ["I'll pay the three hundred euros by the third.", "I'll pay the €300 by the 3rd."],
])('field report 17: "%s" gives the same fact as its digits', async (words, digits) => {
  const [[spoken], [written]] = [await hear(`Ann: ${words}`), await hear(`Ann: ${digits}`)];
  expect(spoken.amount ?? spoken.due).toBeDefined();
  expect(spoken).toEqual({ ...written, id: spoken.id, evidence: [{ segment: '0', quote: words }] });
});

test.each(["I'll send you the link tomorrow.", 'Can you send me the figures?'])(
  '"%s" is an action',
  async (line) => {
    expect(await hear(`Ann: ${line}`)).toMatchObject([{ kind: 'action' }]);
  },
);

describe('across turns', () => {
  test('a request belongs to whoever accepts it', async () => {
    const facts = await hear(
      'Ann: Could someone update the price list by Thursday?',
      'Ben: Sure, no problem.',
    );
    expect(facts).toMatchObject([{ kind: 'action', owner: 'Ben', due: '2026-03-12' }]);
    expect(quoted(facts[0])).toEqual([0, 1]);
  });

  test('a question about who will do something becomes the task of who answers', async () => {
    expect(await hear("Ann: Who's going to order the cake?", 'Ben: I will.')).toMatchObject([
      { kind: 'action', text: 'Order the cake.', owner: 'Ben' },
    ]);
  });

  test('a refused request is no action, until someone else takes it', async () => {
    const lines = ['Ann: Ben, can you update the price list by Thursday?', "Ben: Sorry, I can't, I'm away."];
    expect(await hear(...lines)).toEqual([]);
    expect(await hear(...lines, "Cy: I'll do it.")).toMatchObject([
      { text: 'Update the price list by Thursday.', owner: 'Cy', due: '2026-03-12' },
    ]);
  });

  test('a proposal is a decision only once it is agreed', async () => {
    const proposal = 'Ann: Shall we close the shop on Mondays?';
    expect(await hear(proposal)).toEqual([]);
    expect(await hear(proposal, "Ben: No, I don't think so.")).toEqual([]);
    expect(await hear(proposal, 'Ben: Yes, good idea.')).toMatchObject([
      { kind: 'decision', text: 'Close the shop on Mondays.' },
    ]);
  });

  test('a sentence cut by pauses gives one fact, with no speakers', async () => {
    const facts = await hear("I'll send the.", 'Revised floor plan to the builder.', 'By Friday.');
    expect(facts).toMatchObject([{ kind: 'action', due: '2026-03-13' }]);
    expect(facts[0].text).toMatch(/^Send the revised floor plan to the builder by Friday\.$/i);
    expect(quoted(facts[0])).toEqual([0, 1, 2]);
  });

  test('one breath can hold two actions', async () => {
    expect(
      await hear("Ann: I'll book the hall tomorrow, and Ben will print the tickets by Friday."),
    ).toMatchObject([
      { owner: 'Ann', due: '2026-03-11' },
      { owner: 'Ben', due: '2026-03-13' },
    ]);
  });
});

describe('a meeting changes its mind', () => {
  test.each([
    [
      "Ann: I'll send the budget by Wednesday.",
      'Ann: Actually, make it Thursday.',
      { text: 'Send the budget by Thursday.', owner: 'Ann', due: '2026-03-12' },
    ],
    [
      'Ann: The rent is fifteen hundred dollars.',
      'Ann: Sorry, I meant sixteen hundred.',
      { text: 'The rent is $1,600.', amount: 1600 },
    ],
    ['Ann: The open evening is on May 6th.', 'Ben: No, wait, the 13th.', { due: '2026-05-13' }],
    ['Ann: The launch is on April 14th.', "Ann: Let's push the launch to the 21st.", { due: '2026-04-21' }],
    ['Ann: The budget is $40,000.', 'Ann: The budget is now $45,000.', { amount: 45_000 }],
    ['Ann: Ben will collect the keys.', 'Ben: Actually, Cy will collect the keys instead.', { owner: 'Cy' }],
    [
      "Ann: We'll use the blue cover for the brochure.",
      "Ann: Actually, let's use the green cover instead.",
      { kind: 'decision' },
    ],
    [
      "Ann: I'll write the customer survey.",
      "Ben: Forget the survey, we don't need it any more.",
      { kind: 'decision' },
    ],
  ])('%s %s', async (first, second, expected) => {
    const [old, current, ...others] = await hear(first, second);
    expect(old.status).toBe('superseded');
    expect(current).toMatchObject({ ...expected, status: 'open', supersedes: old.id });
    expect(others).toEqual([]);
  });

  test('two figures on one topic both stand', async () => {
    const facts = await hear(
      'Ann: Sales in the north were $40,000.',
      'Ann: Sales in the south were $55,000.',
    );
    expect(facts.map(({ status }) => status)).toEqual(['open', 'open']);
  });

  test('a repeat adds evidence', async () => {
    const facts = await hear(
      "Ben: I'll write the incident report by Friday.",
      'Ann: Lovely weather today.',
      'Ann: Thanks all.',
      'Ann: So Ben will write the incident report by Friday.',
    );
    expect(facts.map(quoted)).toEqual([[0, 3]]);
  });

  test('an answer closes a question, also later', async () => {
    const [question] = await hear(
      'Ann: Do we know whether the insurance covers volunteers?',
      'Ben: No idea.',
      'Ann: Moving on.',
      'Ben: I just checked, the insurance does cover volunteers.',
    );
    expect(question).toMatchObject({ kind: 'question', status: 'done' });
    expect(quoted(question)).toEqual([0, 3]);
  });

  test('a goodbye is no answer', async () => {
    const facts = await hear(
      'Who is going to talk to the legal team about the contract?',
      "That's all for today, thank you for coming.",
    );
    expect(facts).toMatchObject([{ kind: 'question', status: 'open' }]);
  });

  test('a question that is answered at once leaves only its answer', async () => {
    expect(await hear('Ann: How much is the deposit?', "Ben: It's five hundred dollars.")).toMatchObject([
      { kind: 'figure', amount: 500, text: expect.stringContaining('deposit') },
    ]);
  });
});

test.each([
  "I won't send the invoice this week.",
  "If we had the budget I'd replace the roof.",
  "I'll cancel the whole conference tomorrow. Just kidding.",
  'I sent the contract to the lawyers last week.',
  "We haven't decided on a venue yet.",
  "Let's get started with the weekly meeting.",
  'Can you all see my screen?',
  "I'll just grab a glass of water.",
  'Thank you for watching.',
  'Hello, Mr. Harper Valley National Bank.',
  'She is still waiting for the last two interviews.',
  "I'll see you on Thursday.",
])('"%s" gives no action, decision or question', async (line) => {
  expect(
    (await hear(`Ann: ${line}`)).filter(({ kind }) => ['action', 'decision', 'question'].includes(kind)),
  ).toEqual([]);
});

test.each([
  'Je vais envoyer le rapport vendredi. Le budget est de 40 000 euros.',
  'Ich werde den Bericht am 14. April schicken. Das kostet 300 Euro.',
  'Vamos a lanzar el producto el 3 de mayo por 25 euros.',
  'Ik stuur het verslag op 3 april, dat kost 200 euro.',
  '我们决定在4月14日发布，预算是 $40,000。',
  'Мы решили запустить проект, бюджет $5000.',
])('"%s" gives no facts', async (line) => expect(await hear(line)).toEqual([]));

test.each([
  '我们先休息一下，等大家都到了再继续讨论。',
  'Désolée, je vais fermer la porte et je suis à vous dans une minute.',
])('English is read again after the aside "%s", but a bare number is not', async (aside) => {
  expect(await hear(`Zoë: ${aside}`, 'Ben: The budget is 42,000 euros.')).toMatchObject([
    { kind: 'figure', amount: 42_000 },
  ]);
  expect(await hear(`Zoë: ${aside}`, 'Zoë: 42,000 euros.')).toEqual([]);
});

test('the tuning meetings stay above the targets', async () => {
  const outcomes = [];
  for (const meeting of readWrittenMeetings(join(FIXTURES, 'facts/tuning.txt')))
    outcomes.push(await outcomeOf(reader, meeting));
  const score = scoreEveryday(outcomes);
  for (const measure of ['precision', 'recall'] as const)
    expect(score[measure].share).toBeGreaterThanOrEqual(0.85);
  for (const slot of ['owner', 'due', 'amount'] as const)
    expect(score[slot].share).toBeGreaterThanOrEqual(0.9);
});

test('odd text is read without a fault, and whatever it gives quotes it', async () => {
  const extractor = new InstantExtractor(reader, { startedAt: '2026-03-10T09:00:00Z', timeZone: 'UTC' });
  const texts = [
    '',
    '...',
    '😀😀',
    'a'.repeat(50_000),
    "I'll do it and ".repeat(300),
    '1,'.repeat(5000),
    "I'll send $& (a+)+ [x by the 99th of May in 99999999 weeks.",
    'The constructor is 9 hundred hundred constructor.',
  ];
  const { facts } = await extractor.read(
    texts.map((text, at) => ({
      id: `${at}`,
      channel: 'file',
      speaker: '(.*',
      start: at * 60,
      end: at * 60 + 1,
      text,
    })),
  );
  for (const { segment, quote } of facts.flatMap(({ evidence }) => evidence))
    expect(texts[Number(segment)]).toContain(quote);
});
