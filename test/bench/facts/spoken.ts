import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Fact } from '../../../electron/contract/facts';
import type { Meeting, Segment } from '../../../electron/contract/meeting';
import type { SentenceReader } from '../../../models/facts/acts';
import { factsOf } from '../../support/facts';
import type { LabelledMeeting } from './meetings';
import type { Outcome } from './score';

const CACHE = join(tmpdir(), 'earmark-spoken-meetings');
const CLI = join(__dirname, '../../../dist/cli.js');

interface Heard {
  segments: Segment[];
  times: { start: number; end: number }[];
}

/** Speaks a meeting and transcribes it with the built command. Audio and text are kept for the next run. */
export function speakAndTranscribe({ turns }: LabelledMeeting, model: string): Heard {
  mkdirSync(CACHE, { recursive: true });
  const script = turns.map(({ speaker, text }) => ({ speaker, text }));
  const wav = join(
    CACHE,
    `${createHash('sha256').update(JSON.stringify(script)).digest('hex').slice(0, 16)}.wav`,
  );
  if (!existsSync(`${wav}.times.json`)) {
    execFileSync(process.env.PYTHON ?? 'python3', [join(__dirname, 'speak.py')], {
      input: JSON.stringify({ [wav]: script }),
    });
  }
  const transcript = `${wav}.${model}.json`;
  if (!existsSync(transcript)) {
    writeFileSync(
      transcript,
      execFileSync(process.execPath, [
        CLI,
        'transcribe',
        wav,
        '--model',
        model,
        '--no-facts',
        '--format',
        'json',
      ]),
    );
  }
  const { segments } = JSON.parse(readFileSync(transcript, 'utf8')) as Meeting;
  return { segments, times: JSON.parse(readFileSync(`${wav}.times.json`, 'utf8')) };
}

/** When the middle of a quote was said, going by its place in the segment's text. */
function timeOf({ text, start, end }: Segment, quote: string) {
  return start + ((text.indexOf(quote) + quote.length / 2) / text.length) * (end - start);
}

/** Credits each fact to the written turns that its quotes were spoken in. */
export async function spokenOutcome(
  reader: SentenceReader,
  meeting: LabelledMeeting,
  { segments, times }: Heard,
): Promise<Outcome> {
  const turnAt = (time: number) => {
    const distances = times.map(({ start, end }) => Math.max(start - time, time - end));
    return distances.indexOf(Math.min(...distances));
  };
  const factsByTurn = meeting.turns.map((): Fact[] => []);
  for (const fact of await factsOf(reader, { date: meeting.date, turns: segments })) {
    const turns = fact.evidence.map(({ segment, quote }) => turnAt(timeOf(segments[Number(segment)], quote)));
    for (const at of new Set(turns)) factsByTurn[at].push(fact);
  }
  return { meeting, factsByTurn };
}
