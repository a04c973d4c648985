import { samplesFromSeconds, type SampleSpan } from '../contract/clock';
import type { Channel, Segment } from '../contract/meeting';
import type { Cluster } from './clusters';
import { mostOf } from './names';
import { clipsOf, sentencesOf, spanOf, splitLine, type Span } from './sentences';
import { Voices } from './voices';

/** A line is one voice's when that voice has this share of its sure sentences. */
const CLEAR_SHARE = 0.7;
/** While a channel has one voice, only a sentence this long can show that it is someone else's. */
const STRANGER_SECONDS = 2;
/** The id of a channel's voice for as long as it has no other. */
const ONLY_VOICE = -1;

interface Sentence extends Span {
  firstWord: number;
  heard: Cluster | undefined;
  voice?: number;
}

export interface Audio {
  read(span: SampleSpan): Float32Array;
}

/** Which voice spoke each line of one meeting. */
export class MeetingVoices {
  private readonly channels = new Map<Channel, { voices: Voices; ids: number[] }>();
  private readonly lines = new Map<string, { channel: Channel; sentences: Sentence[] }>();
  private judgements = 0;

  constructor(private readonly embed: (clips: Float32Array[]) => Promise<Float32Array[]>) {}

  /** While this stays the same, so does the voice of each line that was heard. */
  get revision(): number {
    return this.judgements;
  }

  /** Hears one line. Earlier lines are judged again only when it shows a new voice, or that two are one. */
  async add(line: Segment, audio: Audio): Promise<void> {
    const parts = sentencesOf(line).map((words) => ({ words, clips: clipsOf(spanOf(words)) }));
    const read = ({ start, end }: Span): Float32Array =>
      audio.read({ startSample: samplesFromSeconds(start), endSample: samplesFromSeconds(end) });
    const embeddings = await this.embed(parts.flatMap(({ clips }) => clips.map(read)));

    const known = this.channels.get(line.channel) ?? { voices: new Voices(), ids: [] };
    this.channels.set(line.channel, known);
    const sentences = parts.map(({ words, clips }) => ({
      ...spanOf(words),
      firstWord: line.words.indexOf(words[0]!),
      heard: known.voices.add(clips.map((clip) => ({ ...clip, embedding: embeddings.shift()! }))),
    }));
    this.lines.set(line.id, { channel: line.channel, sentences });
    if (known.voices.ids.join() === known.ids.join()) this.judge(line.channel, sentences);
    else this.judgeAll(line.channel);
  }

  /** Clusters all the clips anew, now that the whole meeting is known. */
  refine(): void {
    for (const [channel, { voices }] of this.channels) {
      voices.refine();
      this.judgeAll(channel);
    }
  }

  /** Undefined where it is in doubt. A line that was not heard is in doubt only among several voices. */
  voiceOf({ id, channel }: Pick<Segment, 'id' | 'channel'>): number | undefined {
    const sentences = this.lines.get(id)?.sentences ?? [];
    const isAlone = (this.channels.get(channel)?.ids.length ?? 0) < 2;
    if (sentences.length === 0) return isAlone ? ONLY_VOICE : undefined;
    const sure = sentences.filter(({ voice }) => isAlone || voice !== undefined);
    const seconds = (some: Sentence[]): number => some.reduce((sum, { start, end }) => sum + end - start, 0);
    const main = mostOf(sure.map((sentence) => [sentence.voice, seconds([sentence])]));
    return seconds(sure.filter(({ voice }) => voice === main)) >= CLEAR_SHARE * seconds(sure)
      ? main
      : undefined;
  }

  changesSpeaker(id: string): boolean {
    return new Set(this.lines.get(id)?.sentences.flatMap(({ voice }) => voice ?? [])).size > 1;
  }

  /** Cuts a line where its speaker changes. */
  split(line: Segment): Segment[] {
    const { channel, sentences = [] } = this.lines.get(line.id) ?? {};
    const sure = sentences.filter(({ voice }) => voice !== undefined);
    const cuts = sure.filter(({ voice }, index) => index > 0 && voice !== sure[index - 1]!.voice);
    // The user, or the guard against echo, may have changed the words since they were heard.
    const isIntact = cuts.every(({ firstWord, start }) => line.words[firstWord]?.start === start);
    if (!channel || cuts.length === 0 || line.edited || !isIntact) return [line];
    const parts = splitLine(
      line,
      cuts.map(({ firstWord }) => firstWord),
    );
    const bounds = [0, ...cuts.map((cut) => sentences.indexOf(cut))];
    for (const [index, { id }] of parts.entries())
      this.lines.set(id, { channel, sentences: sentences.slice(bounds[index], bounds[index + 1]) });
    return parts;
  }

  private judgeAll(channel: Channel): void {
    const known = this.channels.get(channel)!;
    known.ids = known.voices.ids;
    this.judgements++;
    this.judge(
      channel,
      [...this.lines.values()].flatMap((line) => (line.channel === channel ? line.sentences : [])),
    );
  }

  private judge(channel: Channel, sentences: Sentence[]): void {
    const { voices, ids } = this.channels.get(channel)!;
    for (const sentence of sentences) {
      const voice = voices.match(sentence.heard);
      const isStranger =
        ids.length === 1 && voice === undefined && sentence.end - sentence.start >= STRANGER_SECONDS;
      sentence.voice = ids.length > 1 || isStranger ? voice : ONLY_VOICE;
    }
  }
}
