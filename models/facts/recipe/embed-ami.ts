// Runs AMI's training meetings through the product's own sentence splitter and adapted encoder, and keeps the
// context model's inputs. Meetings already done are skipped, so it can be stopped and run again.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Register } from '../../../electron/facts/instant/register';
import type { Turn } from '../../../electron/facts/instant/said';
import { splitSentences } from '../../../electron/facts/instant/sentences';
import { tidy } from '../../../electron/facts/wording';
import { installModel } from '../../install';
import type { Reading } from '../acts';
import { contextInput } from '../context';
import { loadSentenceReader } from '../reader';

const source = join(
  process.env.EARMARK_CORPUS ?? join(__dirname, '../../../../shared/corpus'),
  'facts/ami-train',
);
const target = join(process.env.EARMARK_RECIPE_WORK ?? join(__dirname, 'work'), 'ami');

async function main(): Promise<void> {
  const reader = await loadSentenceReader(
    await installModel('minilm'),
    readFileSync(join(__dirname, '../adapter.onnx.bin')),
  );
  const readings = new Map<string, Reading>();
  mkdirSync(target, { recursive: true });
  for (const name of readdirSync(source).filter((file) => !existsSync(join(target, file)))) {
    const { turns } = JSON.parse(readFileSync(join(source, name), 'utf8')) as { turns: Turn[] };
    const register = new Register();
    const inputs: Uint8Array[] = [];
    const turnOfSentence: number[] = [];
    for (const [at, turn] of turns.entries()) {
      for (const quote of splitSentences(turn.text)) {
        const cues = register.hear(turn, quote);
        const text = tidy(quote);
        if (!text) continue;
        if (!readings.has(text)) readings.set(text, await reader.read(text));
        inputs.push(new Uint8Array(contextInput(readings.get(text)!, cues).buffer));
        turnOfSentence.push(at);
      }
    }
    writeFileSync(join(target, name.replace('.json', '.f32')), Buffer.concat(inputs));
    writeFileSync(join(target, name), JSON.stringify(turnOfSentence));
  }
}

void main();
