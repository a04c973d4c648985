import { join } from 'node:path';
import { readAudioFile } from '../audio/file';

/** A few seconds of synthetic English speech that ship with the app. */
export function readSelfTestClip(distFolder: string): Promise<Float32Array> {
  return readAudioFile(join(distFolder, 'self-test.flac'));
}
