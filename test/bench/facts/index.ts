// npm run eval:facts -- [everyday] [ami] [cost] [spoken] [--errors] [--model ID]
// With no part named it runs all but `spoken`, which needs Python with piper-tts and huggingface_hub.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { keywordReader } from '../../../electron/facts/instant/keywords';
import type { SentenceReader } from '../../../models/facts/acts';
import { loadLearnedReader, outcomeOf } from '../../support/facts';
import { CORPUS, FIXTURES } from '../../support/needs';
import { measureCost } from './cost';
import { readJsonMeetings, readWrittenMeetings, type LabelledMeeting } from './meetings';
import { f1, scoreAmi, scoreEveryday, type Outcome, type Tally } from './score';
import { speakAndTranscribe, spokenOutcome } from './spoken';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { errors: { type: 'boolean' }, model: { type: 'string', default: 'whisper-base' } },
});
const parts = positionals.length > 0 ? positionals : ['everyday', 'ami', 'cost'];

const written = (name: string) => readWrittenMeetings(join(FIXTURES, `facts/${name}.txt`));
const points = (share: number) => Number((100 * share).toFixed(1));
const outOf = ({ right, total }: Tally) => `${right}/${total}`;

function fromCorpus(folder: string) {
  if (existsSync(join(CORPUS, 'facts', folder))) return readJsonMeetings(join(CORPUS, 'facts', folder));
  console.error(`Skipped ${folder}: set EARMARK_CORPUS to the evaluation corpus.`);
  return [];
}

async function inTurn(meetings: LabelledMeeting[], read: (meeting: LabelledMeeting) => Promise<Outcome>) {
  const outcomes: Outcome[] = [];
  for (const meeting of meetings) outcomes.push(await read(meeting));
  return outcomes;
}

function everydayRow(outcomes: Outcome[]) {
  const { precision, recall, owner, due, amount, superseded } = scoreEveryday(outcomes);
  const slots = Object.entries({ owner, due, amount, superseded }).map(([name, tally]) => [
    name,
    outOf(tally),
  ]);
  return {
    facts: recall.total,
    precision: points(precision.share),
    recall: points(recall.share),
    F1: points(f1(precision, recall)),
    ...Object.fromEntries(slots),
  };
}

function calibrationRows(outcomes: Outcome[]) {
  const { confidences } = scoreEveryday(outcomes);
  return [
    [0, 0.6],
    [0.6, 0.85],
    [0.85, 1.01],
  ].map(([from, until]) => {
    const bin = confidences.filter(({ confidence }) => confidence >= from && confidence < until);
    const mean = bin.reduce((sum, { confidence }) => sum + confidence, 0) / bin.length;
    return {
      from,
      facts: bin.length,
      'mean confidence': points(mean),
      right: points(bin.filter(({ right }) => right).length / bin.length),
    };
  });
}

function falseQuotes(outcomes: Outcome[]) {
  const quotes = outcomes.flatMap(({ meeting, factsByTurn }) =>
    factsByTurn
      .flat()
      .flatMap(({ evidence }) =>
        evidence.map(({ segment, quote }) => meeting.turns[Number(segment)].text.includes(quote)),
      ),
  );
  return quotes.filter((isTrue) => !isTrue).length;
}

async function main() {
  const readers: Record<string, SentenceReader> = {
    learned: await loadLearnedReader(),
    keywords: keywordReader,
  };
  const read = (reader: SentenceReader, meetings: LabelledMeeting[]) =>
    inTurn(meetings, (meeting) => outcomeOf(reader, meeting));

  if (parts.includes('everyday')) {
    const rows: Record<string, object> = {};
    for (const [set, meetings] of Object.entries({
      'held-out': written('held-out'),
      corpus: fromCorpus('everyday'),
      tuning: written('tuning'),
    })) {
      for (const [name, reader] of Object.entries(readers)) {
        const outcomes = await read(reader, meetings);
        rows[`${set}, ${name}`] = { ...everydayRow(outcomes), 'false quotes': falseQuotes(outcomes) };
        if (name !== 'learned') continue;
        if (set === 'held-out') console.table(calibrationRows(outcomes));
        // Looking at the held-out errors would make them a tuning set.
        if (set === 'tuning' && values.errors) console.log(scoreEveryday(outcomes).errors.join('\n'));
      }
    }
    console.table(rows);
  }
  if (parts.includes('ami')) {
    const rows: Record<string, object> = {};
    for (const [name, reader] of Object.entries(readers)) {
      const outcomes = await read(reader, fromCorpus('ami-dev'));
      for (const kind of ['action', 'decision'] as const) {
        const { precision, recall } = scoreAmi(outcomes, kind);
        rows[`ami-dev ${kind}s, ${name}`] = {
          precision: outOf(precision),
          recall: outOf(recall),
          F1: points(f1(precision, recall)),
          'false quotes': falseQuotes(outcomes),
        };
      }
    }
    console.table(rows);
  }
  if (parts.includes('spoken')) {
    const meetings = [...written('held-out'), ...fromCorpus('everyday')];
    const rows: Record<string, object> = {};
    for (const [name, reader] of Object.entries(readers)) {
      rows[`typed, ${name}`] = everydayRow(await read(reader, meetings));
      rows[`spoken, ${name}`] = everydayRow(
        await inTurn(meetings, (meeting) =>
          spokenOutcome(reader, meeting, speakAndTranscribe(meeting, values.model)),
        ),
      );
    }
    console.table(rows);
  }
  if (parts.includes('cost'))
    console.table(
      await measureCost([...written('tuning'), ...written('held-out')].flatMap(({ turns }) => turns)),
    );
}

void main();
