import type { AudioSource } from '../audio/source';
import { SAMPLE_RATE } from '../contract/clock';
import type { EngineEvent } from '../contract/events';
import { MICROPHONE_CHECK_MS, MicrophoneJudge, type MicrophoneVerdict } from '../contract/microphone-check';

/** Listens until a voice is heard, or for a few seconds. Nothing is stored or transcribed. */
export async function checkMicrophone(
  source: AudioSource,
  emit: (event: EngineEvent) => void,
): Promise<MicrophoneVerdict> {
  const judge = new MicrophoneJudge();
  const stop = new AbortController();
  // Opening a device can be slow, so the time starts afresh with its first audio.
  const timer = setTimeout(() => stop.abort(), MICROPHONE_CHECK_MS);
  let hasBegun = false;
  try {
    for await (const event of source(stop.signal)) {
      if (event.type !== 'audio') continue;
      if (!hasBegun) timer.refresh();
      hasBegun = true;
      emit({ type: 'microphone-check', level: judge.hear(event.samples, SAMPLE_RATE) });
      if (judge.verdict === 'good') stop.abort();
    }
  } finally {
    clearTimeout(timer);
  }
  return judge.verdict;
}
