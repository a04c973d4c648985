import type { CapturedChunk } from './capture-worklet';

const FLUSH_TIMEOUT_MS = 1000;

/** Turns a media stream into 16-bit mono chunks, on the audio thread. */
export interface Tap {
  /** The stream is stopped with the tap. */
  connect(stream: MediaStream): void;
  /** Delivers the last samples first. */
  close(): Promise<void>;
}

export async function openTap(onAudio: (samples: Int16Array, sampleRate: number) => void): Promise<Tap> {
  const context = new AudioContext();
  await context.audioWorklet.addModule('capture-worklet.js').catch(async (error: unknown) => {
    await context.close();
    throw error;
  });
  const node = new AudioWorkletNode(context, 'capture', {
    numberOfOutputs: 0,
    channelCount: 1,
    channelCountMode: 'explicit',
  });
  const flushed = new Promise<void>((resolve) => {
    node.port.onmessage = ({ data }: MessageEvent<CapturedChunk>) => {
      if (data.samples.length > 0) onAudio(data.samples, context.sampleRate);
      if (data.isLast) resolve();
    };
  });
  let source: MediaStreamAudioSourceNode | undefined;
  const stop = (stream: MediaStream | undefined): void =>
    stream?.getTracks().forEach((track) => track.stop());

  return {
    connect(stream) {
      if (context.state === 'closed') return stop(stream);
      source = context.createMediaStreamSource(stream);
      source.connect(node);
      // After a reload there has been no click, but a page that captures may start audio.
      void context.resume();
    },
    async close() {
      if (source) {
        node.port.postMessage('end');
        await Promise.race([flushed, new Promise((resolve) => setTimeout(resolve, FLUSH_TIMEOUT_MS))]);
      }
      stop(source?.mediaStream);
      if (context.state !== 'closed') await context.close();
    },
  };
}
