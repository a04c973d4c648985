import { freeBytes } from '../../../models/disk';
import { AUDIO_LIMITS } from '../../contract/limits';

const CHECK_EVERY_BYTES = 8e6;

/** Passes on a stream of unknown length that is being copied to `path`, but never lets it fill that disk. */
export async function* whileThereIsRoom(chunks: AsyncIterable<Buffer>, path: string): AsyncIterable<Buffer> {
  let unchecked = 0;
  for await (const chunk of chunks) {
    if ((unchecked += chunk.length) >= CHECK_EVERY_BYTES) {
      if (freeBytes(path) < AUDIO_LIMITS.spareBytes) throw new Error('the disk has no room for it');
      unchecked = 0;
    }
    yield chunk;
  }
}
