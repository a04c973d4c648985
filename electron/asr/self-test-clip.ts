import { join } from 'node:path';
import { fileSource } from '../audio/file';

/** A few seconds of synthetic English speech that ship with the app. */
export async function readSelfTestClip(distFolder: string): Promise<Float32Array> {
  const samples: number[][] = [];
  for await (const event of fileSource(join(distFolder, 'self-test.flac'))(new AbortController().signal)) {
    if (event.type === 'audio') samples.push([...event.samples]);
  }
  return Float32Array.from(samples.flat());
}
