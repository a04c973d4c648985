// The cost of a 160 ms chunk along one unbroken stream, which Earmark itself would cut every 15 s.
//   npx tsx test/bench/parakeet/chunk-cost.ts MODEL_FOLDER [SECONDS]
import { loadParakeet } from '../../../electron/asr/parakeet';
import { defaultThreads } from '../../../models/onnx/session';
import { median, speech } from './measure';

const CHUNK = 2560;
const PARTS = 5;

async function main(folder: string, seconds: number) {
  const recogniser = await loadParakeet(folder, { provider: 'cpu', threads: defaultThreads() });
  const audio = await speech(seconds);
  const rows = [];
  let end = 0;
  for (let part = 1; part <= PARTS; part++) {
    const times = [];
    while (end < (audio.length * part) / PARTS) {
      const samples = audio.subarray(0, (end += CHUNK));
      const started = performance.now();
      await recogniser.transcribe([
        { utterance: 'stream', samples, final: false, language: null, vocabulary: [] },
      ]);
      times.push(performance.now() - started);
    }
    rows.push({
      'up to, s': (seconds * part) / PARTS,
      'median, ms': Number(median(times).toFixed(2)),
      'fastest, ms': Number(Math.min(...times).toFixed(2)),
      'memory, MB': Math.round(process.memoryUsage.rss() / 1e6),
    });
  }
  console.table(rows);
}

void main(process.argv[2], Number(process.argv[3] ?? 600));
