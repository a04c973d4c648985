// Runs AMI's training meetings through the product's own sentence splitter and adapted encoder, and keeps the
// context model's inputs. Meetings already done are skipped, so it can be stopped and run again.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Register } from '../../../electron/facts/instant/register';
import type { Turn } from '../../../electron/facts/instant/said';
import { splitSentences } from '../../../electron/facts/instant/sentences';
import { tidy } from '../../../electron/facts/wording';
import { installModel } from '../../install';
import type { Reading, SentenceCues } from '../acts';
import { contextInput } from '../context';
import { loadSentenceReader } from '../reader';

const source = join(
  process.env.EARMARK_CORPUS ?? join(__dirname, '../../../../shared/corpus'),
  'facts/ami-train',
);
const target = join(process.env.EARMARK_RECIPE_WORK ?? join(__dirname, 'work'), 'ami');

interface Sentence {
  turn: number;
  text: string;
  cues: SentenceCues;
}

function sentencesOf(name: string): Sentence[] {
  const { turns } = JSON.parse(readFileSync(join(source, name), 'utf8')) as { turns: Turn[] };
  const register = new Register();
  return turns
    .flatMap((turn, at) =>
      splitSentences(turn.text).map((quote) => ({
        turn: at,
        text: tidy(quote),
        cues: register.hear(turn, quote),
      })),
    )
    .filter(({ text }) => text);
}

async function main(): Promise<void> {
  mkdirSync(target, { recursive: true });
  const meetings = readdirSync(source).map((name) => {
    const sentences = sentencesOf(name);
    writeFileSync(join(target, name), JSON.stringify(sentences));
    return { sentences, path: join(target, name.replace('.json', '.f32')) };
  });
  const adapter = readFileSync(join(__dirname, '../adapter.onnx.bin'));
  const reader = await loadSentenceReader(await installModel('minilm'), { adapter });
  const readings = new Map<string, Reading>();
  for (const { sentences, path } of meetings.filter((meeting) => !existsSync(meeting.path))) {
    const inputs: Uint8Array[] = [];
    for (const { text, cues } of sentences) {
      if (!readings.has(text)) readings.set(text, await reader.read(text));
      inputs.push(new Uint8Array(contextInput(readings.get(text)!, cues).buffer));
    }
    writeFileSync(path, Buffer.concat(inputs));
  }
}

void main();
