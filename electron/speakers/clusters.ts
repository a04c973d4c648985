/**
 * Two clusters are one voice when they are this alike. A few sentences of one person can differ by chance, so it
 * takes many clips on both sides to hold two similar voices apart.
 */
const SAME_VOICE = { few: 0.5, many: 0.75, fewClips: 4, manyClips: 12 };
/** The expected likeness within a cluster counts as this many of its own pairs of clips. */
const PRIOR_PAIRS = 3;
/** Refining clusters this many clips at a time, and then the results, so that its cost grows in step with a meeting. */
const BATCH = 120;

/** Clips that are taken to be one voice. */
export interface Cluster {
  /** That of its first clip. */
  id: number;
  /** The sum of the clips' embeddings, each of length 1. */
  sum: Float32Array;
  /** The square of that sum's length. */
  square: number;
  clips: number;
  seconds: number;
}

export function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i]! * b[i]!;
  return sum;
}

export function clusterOf(id: number, embedding: Float32Array, seconds: number): Cluster {
  return { id, sum: embedding, square: 1, clips: 1, seconds };
}

export function merged(a: Cluster, b: Cluster): Cluster {
  const sum = a.sum.map((value, i) => value + b.sum[i]!);
  return {
    id: Math.min(a.id, b.id),
    sum,
    square: dot(sum, sum),
    clips: a.clips + b.clips,
    seconds: a.seconds + b.seconds,
  };
}

/**
 * The mean cosine between two clusters' clips, as a share of that within them: near 1 for one voice, and near 0
 * for two. So one bar serves any model, microphone and noise. `usual` is the cosine of two clips of one voice.
 */
export function likeness(a: Cluster, b: Cluster, usual: number): number {
  const within = ({ square, clips }: Cluster): number =>
    Math.max(0.05, (square - clips + 2 * PRIOR_PAIRS * usual) / (clips * (clips - 1) + 2 * PRIOR_PAIRS));
  return dot(a.sum, b.sum) / (a.clips * b.clips) / Math.sqrt(within(a) * within(b));
}

/** Their likeness if they are one voice, and otherwise 0. */
function bond(a: Cluster, b: Cluster, usual: number): number {
  const { few, many, fewClips, manyClips } = SAME_VOICE;
  const evidence = (Math.min(a.clips, b.clips, manyClips) - fewClips) / (manyClips - fewClips);
  const score = likeness(a, b, usual);
  return score > few + (many - few) * Math.max(0, evidence) ? score : 0;
}

/** Online: the new cluster joins the most alike, and the result does so again, for as long as they are one voice. */
export function absorb(clusters: Cluster[], fresh: Cluster, usual: number): Cluster[] {
  const scores = clusters.map((cluster) => bond(cluster, fresh, usual));
  const best = scores.indexOf(Math.max(...scores));
  if (!scores[best]) return [...clusters, fresh];
  return absorb(
    clusters.filter((_, index) => index !== best),
    merged(clusters[best]!, fresh),
    usual,
  );
}

function agglomerate(start: Cluster[], usual: number): Cluster[] {
  const clusters: (Cluster | undefined)[] = [...start];
  const scores = start.map((a, i) => Float32Array.from({ length: i }, (_, j) => bond(a, start[j]!, usual)));
  for (;;) {
    let best = { i: -1, j: -1, score: 0 };
    for (const [i, row] of scores.entries())
      for (let j = 0; j < i; j++) if (row[j]! > best.score) best = { i, j, score: row[j]! };
    if (best.i < 0) return clusters.filter((cluster) => cluster !== undefined);
    const both = (clusters[best.j] = merged(clusters[best.i]!, clusters[best.j]!));
    clusters[best.i] = undefined;
    for (const [k, other] of clusters.entries()) {
      if (k !== best.i) scores[Math.max(k, best.i)]![Math.min(k, best.i)] = 0;
      if (other && k !== best.j) scores[Math.max(k, best.j)]![Math.min(k, best.j)] = bond(both, other, usual);
    }
  }
}

/** Afterwards: the most alike are joined first, so the order in which people spoke does not matter. */
export function refine(clips: Cluster[], usual: number): Cluster[] {
  let clusters: Cluster[] = [];
  for (let from = 0; from < clips.length; from += BATCH) {
    const found = agglomerate(clips.slice(from, from + BATCH), usual);
    clusters = from === 0 ? found : found.reduce((all, cluster) => absorb(all, cluster, usual), clusters);
  }
  return clusters;
}
