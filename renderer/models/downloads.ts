import { create } from 'zustand';
import type { DownloadProgress } from '../../electron/contract/models';
import { useMirror } from '../engine/app-state';
import { engine } from '../engine/client';

/** The library's downloads, by model. That of the chosen speech model is in the engine's state instead. */
export const useDownloads = create<Record<string, DownloadProgress | undefined>>(() => ({}));

const cancelled = new Set<string>();

/** `key` is the model's id, or the source from which it is being added. */
export function cancelDownload(id: string, key = id): Promise<void> {
  cancelled.add(key);
  return engine.call('cancelPull', { id });
}

/** A download that the user cancels ends with an error, which is no news to them. */
export async function unlessCancelled(key: string, download: Promise<unknown>): Promise<void> {
  cancelled.delete(key);
  await download.catch((error: unknown) => {
    if (!cancelled.has(key)) throw error;
  });
}

engine.subscribe((event) => {
  // One has ended. Those that go on report again at once.
  if (event.type === 'models') useDownloads.setState({}, true);
  if (event.type !== 'download') return;
  const { app } = useMirror.getState();
  const isChosen = [app?.speech.model, app?.nextSpeech?.model].includes(event.model);
  const isRunning = !isChosen && event.receivedBytes < event.totalBytes;
  useDownloads.setState({ [event.model]: isRunning ? event : undefined });
});
