// Runs on the audio thread.
import { SoundQueue, type PlayerCommand } from './sound-queue';

class PlaybackProcessor extends AudioWorkletProcessor {
  private readonly queue = new SoundQueue((generation) => this.port.postMessage(generation));

  constructor() {
    super();
    this.port.onmessage = ({ data }: MessageEvent<PlayerCommand>) => this.queue.take(data);
  }

  process(_inputs: Float32Array[][], outputs: Float32Array[][]): boolean {
    this.queue.fill(outputs[0]![0]!);
    return true;
  }
}

registerProcessor('playback', PlaybackProcessor);
