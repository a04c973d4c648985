import { OwnVoice } from '../../electron/audio/own-voice';
import { vadSettingsSchema } from '../../electron/contract/settings';
import { voiceCutter } from '../../electron/vad/cutter';
import { openSilero, sileroJudge } from '../../electron/vad/silero';
import { DIST } from './needs';
import { echoOf, mix, noise, type Room } from './room';

const STEP = 320;

/**
 * Plays each reply into a room, with a delay that differs a little each time, and perhaps a person who starts
 * `at` seconds into it. Gives, for each, when an interruption came and whether the VAD then hears an utterance.
 */
export async function heardInRoom(
  input: 'questions' | 'microphone',
  room: Room,
  replies: { sound: Float32Array; person?: [at: number, samples: Float32Array] }[],
) {
  const silero = await openSilero(DIST);
  const cutter = voiceCutter(sileroJudge(silero), vadSettingsSchema.parse({}));
  let onSpeech = () => {};
  const ownVoice = new OwnVoice(
    async () => sileroJudge(silero),
    () => onSpeech(),
  );
  ownVoice.remove(input, new Float32Array(0));
  const results = [];
  for (const [index, { sound, person }] of replies.entries()) {
    const seconds = sound.length / 16_000 + 2;
    const echo = echoOf(mix(seconds, [0, sound]), { ...room, delayMs: room.delayMs + ((index * 13.3) % 31) });
    const near = mix(
      seconds,
      [0, echo],
      [0, noise(echo.length, 1e-3, index + 1)],
      ...(person ? [person] : []),
    );
    const result = {
      interruptedAt: undefined as number | undefined,
      utterance: false,
      lostSamples: near.length,
    };
    let at = 0;
    onSpeech = () => void (result.interruptedAt ??= (at + STEP) / 16_000);
    ownVoice.play(sound, 16_000);
    for (; at < near.length; at += STEP) {
      const clean = ownVoice.remove(input, near.subarray(at, at + STEP));
      result.lostSamples -= clean.length;
      if ((await cutter.push(clean)).some(({ type }) => type === 'start')) result.utterance = true;
      await new Promise(setImmediate);
    }
    results.push(result);
  }
  return results;
}
