// Runs on the audio thread.

export interface CapturedChunk {
  samples: Int16Array;
  isLast: boolean;
}

const CHUNK_SECONDS = 0.032;

/** Gathers the microphone's samples into 16-bit chunks. Any message makes it send what it holds, and end. */
class CaptureProcessor extends AudioWorkletProcessor {
  private readonly chunk = new Int16Array(Math.round(sampleRate * CHUNK_SECONDS));
  private length = 0;
  private hasEnded = false;

  constructor() {
    super();
    this.port.onmessage = () => {
      this.hasEnded = true;
      this.send();
    };
  }

  process(inputs: Float32Array[][]): boolean {
    if (this.hasEnded) return false;
    for (const sample of inputs[0]?.[0] ?? []) {
      this.chunk[this.length++] = Math.round(Math.max(-1, Math.min(1, sample)) * 32_767);
      if (this.length === this.chunk.length) this.send();
    }
    return true;
  }

  private send(): void {
    const message: CapturedChunk = { samples: this.chunk.slice(0, this.length), isLast: this.hasEnded };
    this.port.postMessage(message);
    this.length = 0;
  }
}

registerProcessor('capture', CaptureProcessor);
