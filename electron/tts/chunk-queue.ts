import { EventEmitter, once } from 'node:events';
import { SpeechChunker } from './chunks';

/** With this many chunks unspoken, more text can wait. */
const AHEAD_CHUNKS = 2;

/** Stands between the writer of an answer and its voice. */
export class ChunkQueue implements AsyncIterable<string> {
  private readonly chunker = new SpeechChunker();
  private readonly chunks: string[] = [];
  private readonly changes = new EventEmitter();
  private reading = false;
  private ended = false;

  /** Waits while the voice is behind. A voice that is not yet reading, or no longer, holds nothing up. */
  async write(piece: string): Promise<void> {
    while (this.reading && !this.ended && this.chunks.length >= AHEAD_CHUNKS)
      await once(this.changes, 'change');
    if (this.ended) return;
    this.chunks.push(...this.chunker.push(piece));
    this.changes.emit('change');
  }

  end(): void {
    if (!this.ended) this.chunks.push(...this.chunker.finish());
    this.ended = true;
    this.changes.emit('change');
  }

  async *[Symbol.asyncIterator](): AsyncIterator<string> {
    this.reading = true;
    while (this.chunks.length > 0 || !this.ended) {
      const chunk = this.chunks.shift();
      this.changes.emit('change');
      if (chunk === undefined) await once(this.changes, 'change');
      else yield chunk;
    }
  }
}
