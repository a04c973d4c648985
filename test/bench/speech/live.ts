import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encode, FULL_WINDOW } from '../../../electron/asr/whisper/encoder';
import { decodeGreedy } from '../../../electron/asr/whisper/greedy';
import { openWhisper } from '../../../electron/asr/whisper/model';
import { installModel } from '../../../models/install';
import { defaultThreads } from '../../../models/onnx/session';
import { whisperGraphs } from '../../../models/whisper/graphs';
import { readAudio, wavBytes } from '../../support/audio';
import { earmark, transcribe, type Setup } from './earmark';
import { clipsOf, SCRATCH, streamOf } from './material';
import { runPeer, speechEnds, wordErrorRate } from './peers';
import type { Run } from './process';
import { percentile, printTable } from './table';

const SILENCE_SECONDS = 25;
/** `listening` is printed when the first piece of audio has been heard. */
const FIRST_PIECE_SECONDS = 0.032;

/** Each printed event, with the time on the audio's clock at which it was printed. */
function timeline(run: Run) {
  const zeroMs = run.lines[0]!.atMs - FIRST_PIECE_SECONDS * 1000;
  const seconds = (atMs: number) => (atMs - zeroMs) / 1000;
  const cpuPercent = (from: number, to: number) => {
    const inside = run.usage.filter(({ atMs }) => seconds(atMs) >= from && seconds(atMs) <= to);
    return (100 * (inside.at(-1)!.cpuMs - inside[0]!.cpuMs)) / (inside.at(-1)!.atMs - inside[0]!.atMs);
  };
  return { events: run.lines.map(({ atMs, value }) => ({ ...value, at: seconds(atMs) })), cpuPercent };
}

/** The time between updates of an utterance's text, and the words that changed after standing twice. */
function interimFigures(events: ReturnType<typeof timeline>['events']) {
  const gapsMs: number[] = [];
  let flickers = 0;
  const history = new Map<string, { at: number; words: string[] }[]>();
  for (const { at, final, segment } of events.filter(({ type }) => type === 'segment')) {
    const earlier = history.get(segment.id) ?? [];
    const words: string[] = segment.words.map((word: { text: string }) => word.text);
    const [before, last] = [earlier.at(-2)?.words ?? [], earlier.at(-1)?.words ?? []];
    if (!final && earlier.length > 0) gapsMs.push((at - earlier.at(-1)!.at) * 1000);
    for (let i = 0; !final && i < last.length - 1 && last[i] === before[i]; i++)
      if (words[i] !== last[i]) flickers++;
    history.set(segment.id, [...earlier, { at, words }]);
  }
  return { gapsMs, flickers };
}

/** Milliseconds to decode each span on a full 30 s window with no draft, by Earmark's own graph and by a peer. */
async function fullWindowMs(setup: Setup, path: string, spans: { start: number; end: number }[]) {
  const audio = await readAudio(path);
  const parts = spans.map(({ start, end }) =>
    audio.subarray(Math.max(0, start - 0.3) * 16_000, (end + 0.3) * 16_000),
  );
  const folder = await installModel(setup.model);
  const model = await openWhisper(folder, await whisperGraphs(folder, 'int8'), {
    provider: 'cpu',
    threads: defaultThreads(),
  });
  const own: number[] = [];
  for (const part of [parts[0]!, ...parts]) {
    const startedMs = performance.now();
    await decodeGreedy(model, [
      { audio: await encode(model, part, FULL_WINDOW), previous: [], draft: [], language: 'en' },
    ]);
    own.push(performance.now() - startedMs);
  }
  await model.release();
  const paths = parts.map((part, index) => {
    writeFileSync(join(SCRATCH, `${index}.wav`), wavBytes(part));
    return join(SCRATCH, `${index}.wav`);
  });
  const peer = setup.peers ? (await runPeer('faster-whisper', setup.model, paths)).lines : [];
  return { "Earmark's graph": own.slice(1), 'faster-whisper': peer.map(({ value }) => value.seconds * 1000) };
}

export async function live(setup: Setup) {
  const clips = clipsOf(setup.set);
  const trueEnds = speechEnds(
    setup.set,
    clips.map(({ path }) => path),
  );
  const stream = await streamOf(clips, (setup.minutes ?? 10) * 60, 0.75, SILENCE_SECONDS);
  const run = await earmark(setup, 'listen', '--input', stream.path, '--format', 'jsonl');
  const { events, cpuPercent } = timeline(run);
  const finals = events.filter(({ final, segment }) => final && segment.text);

  const ends = stream.clips.flatMap(({ start, path }) => {
    const speechEnd = start + trueEnds[path]!;
    const final = finals.findLast(({ segment }) => segment.start >= start - 0.5 && segment.start < speechEnd);
    const closed = events.findLast(({ type, at }) => type === 'speech-end' && at <= final?.at);
    return final
      ? [{ ...final.segment, ms: (final.at - speechEnd) * 1000, waitMs: (closed.at - speechEnd) * 1000 }]
      : [];
  });
  const latencies = ends.map(({ ms }) => ms);
  const spread = (values: number[]) =>
    `${percentile(values, 0.5).toFixed(0)} and ${percentile(values, 0.95).toFixed(0)}`;
  const baselines = Object.entries(await fullWindowMs(setup, stream.path, ends)).flatMap(([name, times]) => {
    const totals = times.map((ms, index) => ms + ends[index].waitMs);
    const ratio = percentile(latencies, 0.5) / percentile(totals, 0.5);
    return times.length > 0
      ? [
          [
            `Baseline: the wait, then a full window on ${name}, ms`,
            `${spread(totals)}; ratio ${ratio.toFixed(2)}`,
          ],
        ]
      : [];
  });

  const { gapsMs, flickers } = interimFigures(events);
  const third = Math.ceil(latencies.length / 3);
  const score = (text: string) => wordErrorRate([stream.text], [text]).toFixed(1);
  const asFile = await transcribe(setup, [stream.path], '--no-facts');
  printTable(
    `Live, ${(stream.seconds / 60).toFixed(1)} minutes, ${setup.model}`,
    ['measure', 'result'],
    [
      [`End of speech to final text, median and 95th percentile of ${ends.length}, ms`, spread(latencies)],
      ["The VAD's wait alone, ms", spread(ends.map(({ waitMs }) => waitMs))],
      ...baselines,
      [
        'Median in the first and in the last third, ms',
        [latencies.slice(0, third), latencies.slice(-third)]
          .map((part) => percentile(part, 0.5).toFixed(0))
          .join(' and '),
      ],
      ['Between interims, median and 95th percentile, ms', spread(gapsMs)],
      ['Settled words that changed before the final', flickers],
      [
        'WER live, and as a file, %',
        `${score(finals.map(({ segment }) => segment.text).join(' '))} and ${score(asFile.texts[0]!)}`,
      ],
      [
        'CPU in speech and in silence, % of one core',
        `${cpuPercent(5, stream.seconds).toFixed(0)} and ${cpuPercent(stream.seconds + 3, stream.seconds + SILENCE_SECONDS - 1).toFixed(1)}`,
      ],
      [
        'Peak memory of all processes, and without mapped files, MB',
        `${run.peakMegabytes.toFixed(0)} and ${run.peakOwnMegabytes.toFixed(0)}`,
      ],
    ],
  );
}
