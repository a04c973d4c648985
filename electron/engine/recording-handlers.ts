import { deviceSource } from '../audio/device';
import { monitorSource } from '../audio/monitor';
import { createPageSource, type PageSource } from '../audio/page-source';
import type { AudioSource } from '../audio/source';
import type { Recording } from '../contract/events';
import type { Settings } from '../contract/settings';
import type { WorkerLauncher } from '../workers/launcher';
import type { Handlers } from './handlers';
import type { Recorder } from './recorder';
import type { SystemInput } from './system-feed';

export interface RecordingService {
  listen: (source: AudioSource, capture: Recording['capture'], system?: AudioSource) => Promise<Recording>;
  /** Switches system audio on or off in the middle of a recording. */
  onSettings(before: Settings): void;
  handlers: Pick<Handlers, 'startRecording' | 'pushAudio' | 'pauseRecording' | 'stopRecording'>;
}

/** Chooses where a recording's audio comes from. */
export function createRecordingService(
  recorder: Recorder,
  launch: WorkerLauncher,
  settings: () => Settings,
): RecordingService {
  const pages: Partial<Record<'microphone' | 'system', PageSource>> = {};
  // Outside Linux, only Chromium can capture what the computer plays.
  const systemInput = (capture: Recording['capture']): SystemInput | undefined => {
    if (!settings().systemAudio || capture === 'file') return undefined;
    if (process.platform === 'linux') return { capture: 'monitor', source: monitorSource };
    return { capture: 'page', source: (stop) => (pages.system = createPageSource()).source(stop) };
  };
  const listen: RecordingService['listen'] = (source, capture, system) =>
    recorder.start(source, capture, system ? { capture: 'monitor', source: system } : systemInput(capture));

  return {
    listen,
    onSettings(before) {
      if (before.systemAudio !== settings().systemAudio)
        recorder.useSystem(systemInput(recorder.recording?.capture ?? 'device'));
    },
    handlers: {
      startRecording({ capture }) {
        if (capture === 'device') return listen(deviceSource(launch, settings().device), capture);
        const fresh = createPageSource();
        if (!recorder.busy) pages.microphone = fresh;
        return listen(fresh.source, capture);
      },
      pushAudio: ({ pcm, sampleRate, afterGap, channel = 'microphone' }) =>
        pages[channel]?.push(pcm, sampleRate, afterGap),
      pauseRecording: ({ paused }) => recorder.setPaused(paused),
      stopRecording: () => recorder.stop(),
    },
  };
}
