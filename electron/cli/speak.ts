import { installModel } from '../../models/install';
import type { LoudspeakerApi } from '../audio/device/loudspeaker';
import { int16FromFloats } from '../audio/pcm';
import { messageOf } from '../contract/errors';
import { homeFolder } from '../store/home';
import { loadSettings } from '../store/settings-file';
import { ChunkQueue } from '../tts/chunk-queue';
import { Speaker } from '../tts/speaker';
import { findVoice } from '../tts/voices';
import { WorkerConnection } from '../workers/connection';
import { clearStatus, showDownload } from './output';
import { DIST_FOLDER, launch } from './session';

const DEVICE_TIMEOUT_MS = 60_000;

/** Runs `work` with the voice loaded and warm. */
export async function withVoice<Result>(
  id: string,
  work: (speaker: Speaker, sampleRate: number) => Promise<Result>,
): Promise<Result> {
  const files = await findVoice(id, DIST_FOLDER, (model) =>
    installModel(model, {
      onProgress: (progress) => showDownload(model, progress),
    }),
  );
  clearStatus();
  const speaker = new Speaker(launch, files);
  try {
    return await work(speaker, (await speaker.ready()).sampleRate);
  } finally {
    speaker.close();
  }
}

/** Plays on the system's default output. `advice` ends the message when there is none. */
export async function playAloud(
  sounds: AsyncIterable<Float32Array>,
  sampleRate: number,
  advice: string,
): Promise<void> {
  const helper = new WorkerConnection<LoudspeakerApi>(launch, 'playback');
  const explain = (error: unknown): never => {
    throw new Error(
      `Earmark cannot speak here: ${messageOf(error).split('\n')[0]!.replace(/\W*$/, '')}. ${advice}`,
    );
  };
  try {
    await helper.call('open', { sampleRate }, DEVICE_TIMEOUT_MS).catch(explain);
    // One sound is made while the one before it is handed over.
    let playing: Promise<unknown> = Promise.resolve();
    for await (const samples of sounds) {
      await playing.catch(explain);
      playing = helper.call('play', int16FromFloats(samples), DEVICE_TIMEOUT_MS);
      playing.catch(() => {});
    }
    await playing.then(() => helper.call('drain', undefined, DEVICE_TIMEOUT_MS)).catch(explain);
  } finally {
    helper.close();
  }
}

/** Speaks what `write` gives as it comes. The writing ends by itself even when the voice fails. */
export async function speakAlong(
  write: (say: (text: string) => Promise<void>) => Promise<void>,
): Promise<void> {
  const { id, speed, preset } = loadSettings(homeFolder()).settings.voice;
  const chunks = new ChunkQueue();
  const speaking = withVoice(id, (speaker, sampleRate) =>
    playAloud(
      speaker.speak(chunks, { speed, preset, noise: 1 }),
      sampleRate,
      'Plug in speakers, or leave out --speak.',
    ),
  );
  speaking.catch(() => chunks.end());
  await write((text) => chunks.write(text)).finally(() => chunks.end());
  await speaking;
}
