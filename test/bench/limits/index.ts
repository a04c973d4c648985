// npm run bench:limits -- [part...]. Each row is one kind of input, at a usual size and at ten times that.
// Time is that of the processor, for the command and its workers, so other work on the machine matters little.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { settingsSchema } from '../../../electron/contract/settings';
import { createFactsService } from '../../../electron/facts/service';
import { storeTranscript } from '../../../electron/facts/transcript';
import { parseTranscript } from '../../../electron/formats/import';
import { openMemoryStore } from '../../../electron/store/store';
import { nodeLauncher } from '../../../electron/workers/launcher';
import { Safetensors } from '../../../models/whisper/safetensors';
import { joinAudio, readAudio, speechPath, wavBytes } from '../../support/audio';
import { DIST } from '../../support/needs';
import { safetensorsBytes } from '../../support/whisper';
import { corpusMeetings } from '../answers/score';
import { measure, treeUsage } from '../speech/process';
import { printTable } from '../speech/table';
import { cpuMsOf, PIECES, READERS, textOf } from './patterns';

const CHARACTERS_A_MINUTE = 900;
const MINUTES = 15;
const folder = mkdtempSync(join(tmpdir(), 'earmark-limits-'));
const env = { EARMARK_HOME: join(folder, 'home') };

function saved(name: string, content: string | Uint8Array) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** Real talk that does not repeat, since the sentence model's results are remembered. */
function talk(minutes: number) {
  let left = minutes * CHARACTERS_A_MINUTE;
  const turns = corpusMeetings('ami-train').flatMap((meeting) => meeting.turns);
  if (turns.length === 0) throw new Error('This needs the evaluation corpus. Set EARMARK_CORPUS.');
  return turns.filter(({ text }) => (left -= text.length + 1) > 0);
}
const asTurns = (times: number) =>
  talk(times * MINUTES)
    .map(({ speaker, text }) => `${speaker}: ${text}`)
    .join('\n');
const asOneLine = (times: number) =>
  talk(times * MINUTES)
    .map(({ text }) => text)
    .join(' ');

async function command(...args: string[]) {
  const run = await measure(process.execPath, [join(DIST, 'cli.js'), ...args, '--format', 'json'], env);
  const seconds = Math.max(...run.usage.map(({ cpuMs }) => cpuMs)) / 1000;
  return `${seconds.toFixed(1)} s, ${Math.round(run.peakOwnMegabytes)} MB`;
}

const PARTS: Record<string, (times: number) => Promise<string>> = {
  facts: (times) => command('facts', saved('a.txt', asTurns(times))),
  ask: (times) =>
    command('ask', 'What does the remote cost?', '--transcript', saved('a.txt', asTurns(times))),
  line: (times) =>
    command('ask', 'What does the remote cost?', '--transcript', saved('a.txt', asOneLine(times))),
  async audio(times) {
    const clip = await readAudio(speechPath('meeting'));
    const copies = Math.round((times * 120 * 16_000) / clip.length);
    const path = saved('a.wav', wavBytes(joinAudio(Array(copies).fill(clip))));
    return command('transcribe', path, '--model', 'whisper-tiny', '--language', 'en', '--no-facts');
  },
  async header(times) {
    const weight = { dtype: 'F32', shape: [1, 1], bytes: Buffer.alloc(4) };
    const names = Array.from({ length: 1260 * times }, (_, at) => `model.decoder.layers.${at}.fc1.weight`);
    saved('model.safetensors', safetensorsBytes(Object.fromEntries(names.map((name) => [name, weight]))));
    const before = process.memoryUsage().heapUsed;
    const ms = await cpuMsOf(() => new Safetensors(folder).close());
    return `${Math.round(ms)} ms, ${((process.memoryUsage().heapUsed - before) / 1e6).toFixed(0)} MB more`;
  },
  async correction(times) {
    const store = openMemoryStore();
    const settings = settingsSchema.parse({});
    const facts = createFactsService({
      launch: nodeLauncher(DIST),
      store,
      settings: () => settings,
      emit() {},
    });
    const transcript = parseTranscript(Buffer.from(asTurns(times)), 'a.txt');
    const { id } = await storeTranscript(store, facts, transcript);
    const line = { ...transcript.segments[5]!, text: 'I will send the report on Friday.' };
    const before = treeUsage(process.pid).cpuMs;
    store.saveSegment(id, line);
    await facts.revise(id, [line]);
    const seconds = (treeUsage(process.pid).cpuMs - before) / 1000;
    facts.close();
    return `${seconds.toFixed(1)} s`;
  },
  async patterns(times) {
    let worst = { ms: 0, name: '' };
    for (const [reader, read] of Object.entries(READERS)) {
      for (const piece of PIECES) {
        const ms = await cpuMsOf(() => read(textOf(piece, 5000 * times)));
        if (ms > worst.ms) worst = { ms, name: `${reader}, ${JSON.stringify(piece)}` };
      }
    }
    return `${Math.round(worst.ms)} ms at worst (${worst.name})`;
  },
};

async function main() {
  const rows = [];
  for (const part of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS))
    rows.push([part, await PARTS[part]!(1), await PARTS[part]!(10)]);
  printTable('Growth', ['input', 'usual', 'ten times'], rows);
}

void main().finally(() => rmSync(folder, { recursive: true, force: true }));
