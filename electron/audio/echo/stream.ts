import { joinSamples } from '../pcm';
import { Tape } from '../tape';
import { BLOCK, energyOf, type Split } from './blocks';
import { findDelay, MAX_DELAY_SAMPLES } from './delay';
import { EchoPath, LOOKAHEAD_SAMPLES, PARTS } from './path';
import { Suppressor } from './suppressor';

/** About -50 dB: above a call's own hiss. */
const SOUND_ENERGY = BLOCK * 1e-5;
const REACH_BLOCKS = MAX_DELAY_SAMPLES / BLOCK;
/** Echo that the filter misses is looked for this often, in this many of the last blocks. */
const SEARCH = { everyBlocks: 6, blocks: 48, leastBlocks: 24, afterFailureBlocks: 18 };
/** A new filter takes over if, on the last blocks, it leaves less than this share of what the old one left. */
const TRIAL = { blocks: 12, share: 0.8 };
/** A filter works if it leaves less than this share of the microphone's energy. */
const WORKING_SHARE = 0.05;
/** After this many blocks of far sound with no echo found, there is taken to be none. */
const UNSURE_BLOCKS = 70;
/** How long a patient stream holds a block that may have echo in it. */
const PATIENCE_BLOCKS = { unsure: 100, sure: 40 };

/** The most by which a stream that is not patient gives less than it was given. */
export const LATENCY_SAMPLES = 2 * BLOCK + LOOKAHEAD_SAMPLES;

interface Block {
  start: number;
  near: Float32Array;
  split: Split | undefined;
  /** The far side made a sound that may arrive in this block. */
  exposed: boolean;
}

const restOf = (block: Block): Float32Array => block.split?.rest ?? block.near;
const sum = (blocks: Float32Array[]): number => blocks.reduce((energy, block) => energy + energyOf(block), 0);
const works = (blocks: Block[]): boolean =>
  sum(blocks.map(restOf)) < WORKING_SHARE * sum(blocks.map(({ near }) => near));

/**
 * Cancels echo in a stream. The output has the same positions as the input, and trails it.
 *
 * An echo must be heard for a moment before it can be learned, at first and after each change of volume or delay.
 * A `patient` stream holds back what it cannot explain while the far side sounds, and cleans that moment afterwards.
 * Any other is silent until it first knows whether there is an echo.
 */
export class EchoStream {
  private readonly near = new Tape(4 * BLOCK);
  private readonly far = new Tape(MAX_DELAY_SAMPLES + (PATIENCE_BLOCKS.unsure + PARTS + 4) * BLOCK * 2);
  private readonly recent: Block[] = [];
  private readonly suppressor = new Suppressor();
  private path: EchoPath | undefined;
  private start = 0;
  private held = 0;
  /** The position of the suppressor's next block. */
  private given = -BLOCK;
  private quietBlocks = Infinity;
  private unsureBlocks = UNSURE_BLOCKS;
  private blocksToSearch = 0;

  constructor(private readonly patient: boolean) {}

  /** Takes stretches of equal length. */
  push(near: Float32Array, far: Float32Array): Float32Array {
    this.near.append(near);
    this.far.append(far);
    const out: Float32Array[] = [];
    while (this.start + BLOCK + LOOKAHEAD_SAMPLES <= this.near.length) {
      this.step();
      while (this.held > 0 && !this.mustWait()) out.push(this.release());
    }
    return joinSamples(out);
  }

  /** Gives all that is still held. */
  finish(): Float32Array {
    const owed = this.near.length - Math.max(0, this.given);
    const silence = new Float32Array(LATENCY_SAMPLES);
    const out = [this.push(silence, silence)];
    while (this.held > 0) out.push(this.release());
    return joinSamples(out).subarray(0, owed);
  }

  /** Distrusts the echo's path until it has been seen to work again. */
  recheck(): void {
    if (this.path) this.unsureBlocks = UNSURE_BLOCKS;
  }

  private step(): void {
    const { start, recent } = this;
    this.start += BLOCK;
    const sounds = energyOf(this.far.read(start, BLOCK)) > SOUND_ENERGY;
    // The user may have left their headphones since the far side last spoke.
    if (sounds && this.patient && !this.path && this.quietBlocks > REACH_BLOCKS)
      this.unsureBlocks = UNSURE_BLOCKS;
    this.quietBlocks = sounds ? 0 : this.quietBlocks + 1;
    if (sounds && this.unsureBlocks > 0) this.unsureBlocks--;
    const near = this.near.read(start, BLOCK);
    const exposed = this.quietBlocks <= REACH_BLOCKS;
    recent.push({ start, near, split: this.path?.step(start, near), exposed });
    if (recent.length > PATIENCE_BLOCKS.unsure + 1) recent.shift();
    this.held++;
    if (!exposed || --this.blocksToSearch > 0) return;
    this.blocksToSearch = SEARCH.everyBlocks;
    if (works(recent.slice(-TRIAL.blocks))) this.unsureBlocks = 0;
    else this.search();
  }

  /** If the far signal can still be heard, trains a new filter on the last blocks, and keeps the better one. */
  private search(): void {
    const last = this.recent.slice(-SEARCH.blocks);
    // What came before a change would teach the old path.
    const blocks = last.slice(last.findLastIndex((block) => works([block])) + 1);
    if (blocks.length < SEARCH.leastBlocks) return;
    const from = blocks[0]!.start;
    const far = this.far.read(from - MAX_DELAY_SAMPLES, blocks.length * BLOCK + MAX_DELAY_SAMPLES);
    const missed = findDelay(joinSamples(blocks.map(restOf)), far);
    if (missed === undefined) return;
    const near = joinSamples(blocks.map((block) => block.near));
    const delay = (this.path && findDelay(near, far)) ?? missed;
    const coupling = energyOf(near) / (energyOf(this.far.read(from - delay, near.length)) + SOUND_ENERGY);
    const path = new EchoPath(this.far, delay, Math.min(coupling, 30), this.path?.drift);
    path.seek(from);
    // Each block is split before it is learned from, so this is a fair trial.
    const tried = blocks.map(({ start, near }) => path.step(start, near)?.rest ?? near).slice(-TRIAL.blocks);
    if (sum(tried) >= TRIAL.share * sum(blocks.slice(-TRIAL.blocks).map(restOf))) {
      if (this.unsureBlocks === 0) this.blocksToSearch = SEARCH.afterFailureBlocks;
      return;
    }
    const again = this.path ? blocks : this.recent.slice(-Math.max(this.held, blocks.length));
    path.seek(again[0]!.start, this.start);
    for (const block of again) {
      const split = path.step(block.start, block.near);
      if (!block.split || energyOf(split?.rest ?? block.near) < energyOf(block.split.rest))
        block.split = split;
    }
    this.path = path;
    this.suppressor.forget();
  }

  private mustWait(): boolean {
    const oldest = this.recent.at(-this.held)!;
    if (!this.patient || !oldest.exposed || !this.recent.at(-1)!.exposed) return false;
    // There is nothing to clean, and this may be the silence that ends the near side's line.
    if (energyOf(oldest.near) < SOUND_ENERGY / 4 || works([oldest])) return false;
    return (
      this.held < (this.unsureBlocks > 0 ? PATIENCE_BLOCKS.unsure : this.path ? PATIENCE_BLOCKS.sure : 0)
    );
  }

  private release(): Float32Array {
    const { near, split, exposed } = this.recent.at(-this.held--)!;
    const clean = this.suppressor.push(near, split);
    if (!this.patient && exposed && this.unsureBlocks > 0) clean.fill(0);
    this.given += BLOCK;
    return this.given > 0 ? clean : new Float32Array(0);
  }
}
