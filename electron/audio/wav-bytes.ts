import { SAMPLE_RATE } from '../contract/clock';
import { int16FromFloats } from './pcm';

export const WAV_HEADER_BYTES = 44;

export function wavHeader(sampleCount: number, sampleRate = SAMPLE_RATE): Buffer {
  const header = Buffer.from('RIFF____WAVEfmt ____________________data____');
  header.writeUInt32LE(36 + 2 * sampleCount, 4);
  header.writeUInt32LE(16, 16); // the size of the format
  header.writeUInt16LE(1, 20); // PCM
  header.writeUInt16LE(1, 22); // channels
  header.writeUInt32LE(sampleRate, 24);
  header.writeUInt32LE(2 * sampleRate, 28); // bytes a second
  header.writeUInt16LE(2, 32); // bytes a frame
  header.writeUInt16LE(16, 34); // bits a sample
  header.writeUInt32LE(2 * sampleCount, 40);
  return header;
}

/** A 16-bit mono WAV file. */
export function wavBytes(samples: Float32Array, sampleRate = SAMPLE_RATE): Buffer {
  const data = new Uint8Array(int16FromFloats(samples).buffer);
  return Buffer.concat([wavHeader(samples.length, sampleRate), data]);
}
