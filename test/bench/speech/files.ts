import { messageOf } from '../../../electron/contract/errors';
import { transcribe, type Setup } from './earmark';
import { clipsOf, streamOf, type Clip } from './material';
import { runPeer, wordErrorRate } from './peers';
import { printTable } from './table';

/** The peers find no facts, and would spend an extra encoder pass on detecting the language. */
const LIKE_THE_PEERS = ['--no-facts', '--language', 'en'];

async function compare(title: string, setup: Setup, clips: Clip[], peers: string[]) {
  const paths = clips.map(({ path }) => path);
  const score = (texts: string[]) =>
    wordErrorRate(
      clips.map(({ text }) => text),
      texts,
    ).toFixed(1);
  const ours = await transcribe(setup, paths, ...LIKE_THE_PEERS);
  const rows = [
    ['Earmark', ours.seconds.toFixed(1), '1.0', score(ours.texts), ours.peakMegabytes.toFixed(0)],
  ];
  for (const peer of setup.peers ? peers : []) {
    try {
      const { seconds, lines, peakMegabytes } = await runPeer(peer, setup.model, paths);
      const texts = lines.map(({ value }) => value.text);
      rows.push([
        peer,
        seconds.toFixed(1),
        (seconds / ours.seconds).toFixed(1),
        score(texts),
        peakMegabytes.toFixed(0),
      ]);
    } catch (error) {
      rows.push([peer, `did not run: ${messageOf(error)}`]);
    }
  }
  printTable(`${title}, ${setup.model}`, ['program', 'seconds', "times Earmark's", 'WER %', 'peak MB'], rows);
}

export function shortClips(setup: Setup) {
  const clips = clipsOf(setup.set).filter((_, index) => index % setup.every === 0);
  return compare(`${clips.length} short clips`, setup, clips, ['faster-whisper', 'whisper.cpp']);
}

export function accuracy(setup: Setup) {
  return compare('Against the reference implementation', setup, clipsOf(setup.set), ['transformers']);
}

export async function longFile(setup: Setup) {
  const minutes = setup.minutes ?? 20;
  const stream = await streamOf([...clipsOf('read'), ...clipsOf('read-train')], minutes * 60, 0.25);
  await compare(
    `One ${minutes}-minute file`,
    setup,
    [stream],
    ['faster-whisper', 'faster-whisper, batched', 'whisper.cpp'],
  );
}

export async function scaling(setup: Setup) {
  const rows = [];
  // Whole rounds of the same clips, so that only the length differs.
  const clips = clipsOf(setup.set).slice(0, 27);
  const round = (await streamOf(clips, 600, 0.25)).clips[clips.length]!.start;
  for (const rounds of [1, 10]) {
    const stream = await streamOf(clips, rounds * round - 1, 0.25);
    const { seconds, peakMegabytes, peakOwnMegabytes } = await transcribe(setup, [stream.path]);
    rows.push([
      (stream.seconds / 60).toFixed(1),
      seconds.toFixed(1),
      peakMegabytes.toFixed(0),
      peakOwnMegabytes.toFixed(0),
    ]);
  }
  printTable(
    `Ten times the audio, with facts, ${setup.model}`,
    ['minutes of audio', 'seconds', 'peak MB', 'without mapped files'],
    rows,
  );
}
