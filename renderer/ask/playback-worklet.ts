// Runs on the audio thread. TypeScript has no library for that scope.
import { SoundQueue, type PlayerCommand } from './sound-queue';

declare const AudioWorkletProcessor: new () => { readonly port: MessagePort };
declare function registerProcessor(name: string, processor: new () => object): void;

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
