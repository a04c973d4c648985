import { kmeans } from 'ml-kmeans';
import { defaultThreads, openSession } from '../onnx/session';
import { FRAME_SAMPLES, type WhisperConfig } from './config';
import { encoderFeeds, planWindow } from './window';

const GROUPS = 48;
const SOUND_FRAMES = 25;

/**
 * Groups the window's positions by what the encoder makes of silence there, each with its most typical
 * member first. Frames picked at even steps will not do: every checkpoint parks its attention on a few
 * dozen positions of its own, and garbles speech when those are missed or counted too often.
 */
export async function groupPositions(
  encoderPath: string,
  { windowFrames, width }: WhisperConfig,
): Promise<number[][]> {
  // The features of silence depend on the loudest sound, so the window starts with a buzz as loud as speech.
  const buzz = Float32Array.from(
    { length: SOUND_FRAMES * FRAME_SAMPLES },
    (_, i) => 0.3 * ((i % 100) / 100 - 0.5),
  );
  const encoder = await openSession(
    encoderPath,
    { provider: 'cpu', threads: defaultThreads() },
    { enableCpuMemArena: false },
  );
  const feeds = encoderFeeds(buzz, SOUND_FRAMES, windowFrames, planWindow(windowFrames, []));
  const states = (await encoder.run(feeds, ['states'])).states!.data as Float32Array;
  await encoder.release();

  const silent = [...Array(windowFrames).keys()].slice(SOUND_FRAMES);
  const points = silent.map((at) => [...states.subarray(at * width, (at + 1) * width)]);
  const { clusters, centroids } = kmeans(points, GROUPS, { seed: 1, maxIterations: 6 });
  const distances = points.map((point, i) =>
    Math.hypot(...point.map((value, j) => value - centroids[clusters[i]!]![j]!)),
  );
  const nearestFirst = [...points.keys()].sort((a, b) => distances[a]! - distances[b]!);
  return centroids.map((_, group) =>
    nearestFirst.filter((i) => clusters[i] === group).map((i) => silent[i]!),
  );
}
