import type { SampleSpan } from '../../contract/clock';
import type { CompressedFormat } from '../file/format';
import { monoParts, type FilePart } from '../file/mono';
import { UnreadableAudio } from '../file/reader';
import { compressJournal, expandArchive, readArchive, type ArchivePaths } from './archive';
import { openContainer } from './container';
import { openFrameStream } from './frame-stream';

const PARTS_A_READ = 8;

export interface AudioWorkerApi {
  open(params: { path: string; format: CompressedFormat }): number;
  /** No parts means the end of the file. */
  read(params: { stream: number }): Promise<{ parts: FilePart[] } | { unreadable: string }>;
  close(params: { stream: number }): Promise<void>;
  compress(params: ArchivePaths): Promise<void>;
  expand(params: ArchivePaths & { samples: number }): Promise<void>;
  readArchive(params: { archive: string; span: SampleSpan }): Promise<Float32Array>;
}

async function* decode(path: string, format: CompressedFormat): AsyncGenerator<FilePart, void> {
  const isBare = format === 'mp3' || format === 'adts';
  yield* monoParts(isBare ? openFrameStream(path, format) : openContainer(path, format));
}

export function createAudioWorker(): AudioWorkerApi {
  const streams = new Map<number, AsyncGenerator<FilePart, void>>();
  let opened = 0;
  return {
    open({ path, format }) {
      streams.set(++opened, decode(path, format));
      return opened;
    },
    async read({ stream }) {
      const parts: FilePart[] = [];
      try {
        while (parts.length < PARTS_A_READ) {
          const step = await streams.get(stream)!.next();
          if (step.done) break;
          parts.push(step.value);
        }
      } catch (error) {
        if (error instanceof UnreadableAudio) return { unreadable: error.message };
        throw error;
      }
      return { parts };
    },
    async close({ stream }) {
      await streams.get(stream)?.return();
      streams.delete(stream);
    },
    compress: compressJournal,
    expand: expandArchive,
    readArchive: ({ archive, span }) => readArchive(archive, span),
  };
}
