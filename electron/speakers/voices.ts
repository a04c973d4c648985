import { absorb, clusterOf, dot, likeness, merged, refine, type Cluster } from './clusters';
import type { Span } from './sentences';

/** A cluster is a voice once it has this much speech, and this share of a long meeting's, up to `enough`. */
const VOICE = { clips: 2, seconds: 4, share: 0.02, enoughSeconds: 15 };
/** A shorter clip may be given to a voice, but does not shape one. */
const MIN_CLIP_SECONDS = 1.2;
/** A sentence goes to a voice that it is this like, and this much more than the next. */
const MATCH = { least: 0.4, margin: 0.12 };
/** The cosine of two clips of one voice, until the meeting's own sentences show it, and how many of them it counts as. */
const USUAL = { cosine: 0.55, pairs: 2 };

export interface Clip extends Span {
  embedding: Float32Array;
}

/** The voices of one channel. */
export class Voices {
  private readonly clips: Cluster[] = [];
  private clusters: Cluster[] = [];
  private seconds = 0;
  private neighbours = { sum: USUAL.cosine * USUAL.pairs, pairs: USUAL.pairs };

  private get usual(): number {
    return this.neighbours.sum / this.neighbours.pairs;
  }

  private get voices(): Cluster[] {
    const least = Math.max(VOICE.seconds, Math.min(VOICE.enoughSeconds, VOICE.share * this.seconds));
    return this.clusters.filter(({ clips, seconds }) => clips >= VOICE.clips && seconds >= least);
  }

  /** In the order in which they first spoke. */
  get ids(): number[] {
    return this.voices.map(({ id }) => id).sort((a, b) => a - b);
  }

  /** Learns from one sentence's clips, and gives what `match` needs to know of it. */
  add(clips: Clip[]): Cluster | undefined {
    const own = clips.map(({ embedding, start, end }, index) =>
      clusterOf(this.clips.length + index, embedding, end - start),
    );
    for (const [index, clip] of own.entries()) {
      if (index > 0) {
        this.neighbours.sum += dot(clip.sum, own[index - 1]!.sum);
        this.neighbours.pairs++;
      }
      if (clip.seconds < MIN_CLIP_SECONDS) continue;
      this.clips.push(clip);
      this.seconds += clip.seconds;
      this.clusters = absorb(this.clusters, clip, this.usual);
    }
    return own.length > 0 ? own.reduce(merged) : undefined;
  }

  refine(): void {
    this.clusters = refine(this.clips, this.usual);
  }

  /** The voice that spoke a sentence, or undefined where that is in doubt. */
  match(sentence: Cluster | undefined): number | undefined {
    if (!sentence) return undefined;
    const [best, next] = this.voices
      .map((voice) => ({ id: voice.id, score: likeness(voice, sentence, this.usual) }))
      .sort((a, b) => b.score - a.score);
    return best && best.score >= MATCH.least && best.score - (next?.score ?? 0) >= MATCH.margin
      ? best.id
      : undefined;
  }
}
