import { encode, FITTED_WINDOW, FULL_WINDOW, type WindowFit } from '../../../electron/asr/whisper/encoder';
import { decodeGreedy } from '../../../electron/asr/whisper/greedy';
import { openWhisper } from '../../../electron/asr/whisper/model';
import { installModel } from '../../../models/install';
import { defaultThreads } from '../../../models/onnx/session';
import { whisperGraphs } from '../../../models/whisper/graphs';
import { readAudio } from '../../support/audio';
import type { Setup } from './earmark';
import { clipsOf } from './material';
import { wordErrorRate } from './peers';
import { printTable } from './table';

const FITS: [string, WindowFit][] = [
  ['Full 30 s', FULL_WINDOW],
  ['0.3 s of padding', { paddingFrames: 16, standIns: false }],
  ['2 s of padding', { paddingFrames: 100, standIns: false }],
  ['6 s of padding', { paddingFrames: 300, standIns: false }],
  ['0.3 s of padding and stand-ins (in use)', FITTED_WINDOW],
];

/** What each way of shortening the encoder's window costs, before any retry. */
export async function windows(setup: Setup) {
  const folder = await installModel(setup.model);
  const model = await openWhisper(folder, await whisperGraphs(folder, 'int8'), {
    provider: 'cpu',
    threads: defaultThreads(),
  });
  const clips = clipsOf(setup.set);
  const rows = [];
  for (const [name, fit] of FITS) {
    const texts = [];
    let [frames, loops] = [0, 0];
    for (const { path } of clips) {
      const samples = await readAudio(path);
      const audio = await encode(model, samples, fit);
      frames += audio.bias.length;
      const [reading] = await decodeGreedy(model, [{ audio, previous: [], draft: [], language: 'en' }]);
      if (reading!.ending !== 'end') loops++;
      texts.push(
        Buffer.from(reading!.tokens.map((token) => model.pieces.bytes[token]).join(''), 'latin1').toString(),
      );
    }
    rows.push([
      name,
      wordErrorRate(
        clips.map(({ text }) => text),
        texts,
      ).toFixed(1),
      loops,
      (frames / clips.length).toFixed(0),
    ]);
  }
  await model.release();
  printTable(
    `Encoder windows, ${setup.model}`,
    ['window', 'WER %', `loops in ${clips.length} clips`, 'mean encoder frames'],
    rows,
  );
}
