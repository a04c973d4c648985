import { app } from 'electron';
import type { Shell } from './shell';

/** The wait grows, so that a slow computer has time to open the microphone between two restarts. */
const RETRY_MS = { first: 2000, most: 8000 };

function restart(): void {
  const service = app.getAppMetrics().find(({ serviceName }) => serviceName === 'audio.mojom.AudioService');
  try {
    if (service) process.kill(service.pid, 'SIGKILL');
  } catch {
    // It has just ended by itself.
  }
}

/** Chromium connects to Linux's sound server once. When that restarts, only a new audio process finds a microphone. */
export function reviveAudioService(shell: Shell): void {
  let timer: NodeJS.Timeout | undefined;
  const restartAfter = (ms: number): void => {
    timer = setTimeout(() => {
      restart();
      restartAfter(Math.min(2 * ms, RETRY_MS.most));
    }, ms);
  };
  shell.follow(
    ({ recording }) =>
      recording?.capture === 'page' && recording.phase === 'recording' && recording.isStalled,
    (isStalled) => {
      clearTimeout(timer);
      if (isStalled && process.platform === 'linux') restartAfter(RETRY_MS.first);
    },
  );
}
