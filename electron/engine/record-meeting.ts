import { Readable } from 'node:stream';
import { AudioWorker } from '../audio/codecs/client';
import { deviceSource } from '../audio/device';
import { checkAudioFile, fileSource } from '../audio/file';
import type { AudioSource } from '../audio/source';
import { samplesFromSeconds } from '../contract/clock';
import type { EngineEvent } from '../contract/events';
import type { MeetingEvent } from '../contract/meeting';
import type { WorkerLauncher } from '../workers/launcher';
import type { Engine } from './index';

export interface LiveInput {
  source: AudioSource;
  capture: 'device' | 'file';
}

export interface RecordOptions {
  /** In seconds of audio. */
  duration?: number | undefined;
  signal?: AbortSignal | undefined;
}

const MEETING_EVENTS: Record<MeetingEvent['type'], true> = {
  listening: true,
  'speech-start': true,
  'speech-end': true,
  segment: true,
  fact: true,
  warning: true,
  error: true,
  stopped: true,
};

function isMeetingEvent(event: EngineEvent): event is MeetingEvent {
  return event.type in MEETING_EVENTS;
}

/** Ends after `duration`, and also stops when `signal` fires. */
function limited(source: AudioSource, { duration = Infinity, signal }: RecordOptions): AudioSource {
  return async function* (stop) {
    let left = samplesFromSeconds(duration);
    for await (const event of source(signal ? AbortSignal.any([stop, signal]) : stop)) {
      if (event.type !== 'audio') {
        yield event;
        continue;
      }
      yield { type: 'audio', samples: event.samples.subarray(0, left) };
      left -= event.samples.length;
      if (left <= 0) return;
    }
  };
}

/** The microphone, or with `input` a file that is played at the pace of speech. */
export async function openInput(
  engine: Engine,
  launch: WorkerLauncher,
  { device, input }: { device?: string; input?: string },
): Promise<LiveInput> {
  if (input === undefined) {
    const { settings } = await engine.call('getState', {});
    const source = deviceSource(launch, device ?? settings.device, { required: device !== undefined });
    return { source, capture: 'device' };
  }
  const worker = new AudioWorker(launch);
  await checkAudioFile(input, { worker });
  // People do not wait for a model to load, but a file can.
  await engine.call('prepareSpeech', {});
  return { source: fileSource(input, { paced: true, worker }), capture: 'file' };
}

/** One live meeting as its events, up to `stopped`. A slow reader delays no audio; one that leaves stops the meeting. */
export async function* recordMeeting(
  engine: Engine,
  { source, capture }: LiveInput,
  options: RecordOptions,
): AsyncGenerator<MeetingEvent> {
  const events = new Readable({ objectMode: true, read() {} });
  const unsubscribe = engine.subscribe((event) => isMeetingEvent(event) && events.push(event));
  let running: string | undefined;
  try {
    running = (await engine.listen(limited(source, options), capture)).meeting;
    for await (const event of events as AsyncIterable<MeetingEvent>) {
      if (event.meeting !== running) continue;
      yield event;
      if (event.type === 'stopped') return;
    }
  } finally {
    unsubscribe();
    const { recording } = await engine.call('getState', {});
    if (running && recording?.meeting === running) await engine.call('stopRecording', {});
  }
}
