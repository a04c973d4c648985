// Parakeet TDT beside onnx-asr, in turns, on the same files and audio.
//   PYTHON=python-with-onnx-asr npx tsx test/bench/parakeet/speed.ts MODEL_FOLDER
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadParakeet } from '../../../electron/asr/parakeet';
import { defaultThreads } from '../../../models/onnx/session';
import { speech } from './measure';

const ROUNDS = 5;
/** The other side's threads spin for a moment after a run. */
const SETTLE_MS = 200;

async function main(folder: string) {
  const threads = defaultThreads();
  const peer = spawn(process.env.PYTHON ?? 'python3', [join(__dirname, 'peer.py'), folder, String(threads)], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const replies = createInterface(peer.stdout)[Symbol.asyncIterator]();
  const recogniser = await loadParakeet(folder, { provider: 'cpu', threads });
  const scratch = mkdtempSync(join(tmpdir(), 'earmark-bench-'));
  const rows = [];
  for (const seconds of [2, 8, 20]) {
    const samples = await speech(seconds);
    writeFileSync(join(scratch, 'audio'), samples);
    const times: { ours: number[]; theirs: number[] } = { ours: [], theirs: [] };
    for (let round = 0; round < ROUNDS; round++) {
      peer.stdin.write(`${join(scratch, 'audio')}\n`);
      times.theirs.push(Number((await replies.next()).value));
      await sleep(SETTLE_MS);
      const started = performance.now();
      await recogniser.transcribe([{ utterance: '', samples, final: true, language: null, vocabulary: [] }]);
      times.ours.push(performance.now() - started);
    }
    const [ours, theirs] = [times.ours, times.theirs].map((all) => Math.round(Math.min(...all)));
    rows.push({
      seconds,
      'Earmark, ms': ours,
      'onnx-asr, ms': theirs,
      'times as fast': Number((theirs / ours).toFixed(2)),
    });
  }
  peer.stdin.end();
  await once(peer, 'exit');
  rmSync(scratch, { recursive: true });
  console.log(`${threads} threads, the best of ${ROUNDS} runs`);
  console.table(rows);
}

void main(process.argv[2]);
