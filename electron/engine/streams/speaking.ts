import { Resampler } from '../../audio/resampler';
import { untilAborted } from '../../contract/abort';
import { Refusal } from '../../contract/errors';
import { checked, passageSchema } from '../../contract/stream-schemas';
import type { Passage, Source, SpeechEvent } from '../../contract/streams';
import type { VoiceSettings } from '../../contract/voice';
import { speechChunks } from '../../tts/chunks';
import type { Flow } from '../../tts/speaker';
import type { VoiceHost } from '../conversation/voice-host';
import { stoppable } from './cancellation';

interface Voicing extends Pick<VoiceSettings, 'id' | 'speed' | 'preset'> {
  language: string | undefined;
  rate: number | undefined;
  giveWay: () => unknown;
  signal: AbortSignal;
}

/** Speaks each passage when the one before it has been taken. */
export async function* speakPassages(
  voices: VoiceHost,
  passages: Source<string | Passage>,
  { id, language, speed, giveWay, signal, ...voicing }: Voicing,
): AsyncIterable<SpeechEvent> {
  // A voice that the user brought along may speak anything.
  if (language && !/^en(?:glish)?(?:[-_]|$)/i.test(language) && !id.endsWith('.onnx'))
    throw new Refusal(`The voice ${id} speaks English, not "${language}".`, 'invalid_value', 'language');
  const speaker = await untilAborted(voices.speaker(id), signal);
  const { sampleRate } = await speaker.ready();
  const rate = voicing.rate ?? sampleRate;
  yield { type: 'ready', voice: id, rate };

  const flow: Flow = { dueMs: 0, pauses: false };
  let segment = 0;
  for await (const given of stoppable(passages, signal)) {
    const passage = checked(passageSchema, typeof given === 'string' ? { text: given } : given);
    const { text, mode, preset = voicing.preset } = passage;
    const resampler = new Resampler(sampleRate, rate);
    let count = 0;
    const audio = (samples: Float32Array): SpeechEvent[] => {
      count += samples.length;
      return samples.length > 0 ? [{ type: 'audio', samples }] : [];
    };
    const options = { speed, preset, noise: 1, whole: mode === 'batch', flow, giveWay, signal };
    for await (const samples of speaker.speak(speechChunks(text), options))
      yield* audio(resampler.push(samples));
    yield* audio(resampler.finish());
    yield { type: 'segment', segment: ++segment, audioMs: (1000 * count) / rate };
  }
}
