import { join } from 'node:path';
import type { ModelEntry, ModelFile } from '../catalogue';
import { fileBytes } from '../disk';
import { requireSpace, type InstallOptions } from '../staging';
import { HubError } from './hub';
import { describeFile, downloadFile } from './transfer';

const PROGRESS_MS = 100;

/** Downloads a model's files into `folder`, and returns them with their sizes. */
export async function downloadModel(
  entry: ModelEntry,
  folder: string,
  { onProgress, signal }: InstallOptions,
): Promise<ModelFile[]> {
  try {
    const files = await Promise.all(
      entry.files.map((file) => describeFile(file.source ?? entry.source, file, signal)),
    );
    const totalBytes = files.reduce((sum, file) => sum + file.bytes, 0);
    const received = (): number =>
      files.reduce((sum, file) => sum + Math.min(fileBytes(join(folder, file.path)), file.bytes), 0);
    requireSpace(entry, totalBytes, received());

    let reportedAt = 0;
    const report = (): void => {
      if (performance.now() < reportedAt + PROGRESS_MS) return;
      reportedAt = performance.now();
      onProgress?.({ receivedBytes: received(), totalBytes });
    };
    for (const file of files) await downloadFile(file, join(folder, file.path), report, signal);
    onProgress?.({ receivedBytes: totalBytes, totalBytes });
    return files.map(({ path, bytes }, index) => ({ path, bytes, source: entry.files[index]!.source }));
  } catch (error) {
    if (!(error instanceof HubError)) throw error;
    throw new Error(`Could not download ${entry.name}: ${error.message}`, { cause: error });
  }
}
