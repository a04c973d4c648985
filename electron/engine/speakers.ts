import { messageOf } from '../contract/errors';
import type { Segment } from '../contract/meeting';
import { withoutEcho } from '../speakers/doubles';
import { MeetingVoices } from '../speakers/meeting-voices';
import { nameLines } from '../speakers/names';
import { readSegment } from '../store/segments';
import { readNamedSpans, readSpokenLines, writeSpeaker, type SpokenLine } from '../store/speakers';
import type { Store } from '../store/store';
import type { EngineContext, Library } from './context';

/** Less speech than this cannot show two voices, so it is not worth starting the model for. */
const MIN_SPEECH_SECONDS = 10;

/** Works out and stores who spoke each line of one meeting, which must be claimed. */
export class MeetingSpeakers {
  private readonly voices: MeetingVoices;
  private hearing: Promise<void> = Promise.resolve();
  private isDeaf = false;
  /** Naming reads the whole meeting, so each voice's name is kept until the voices or the user's names change. */
  private known = { basis: '', isLabelled: false, byVoice: new Map<string, string | null>() };
  /** Why the model could not be used. */
  fault: string | undefined;

  constructor(
    private readonly context: EngineContext,
    private readonly store: Store,
    private readonly meeting: string,
  ) {
    this.voices = new MeetingVoices((clips) => context.embedder.embed(clips));
  }

  get canHear(): boolean {
    return !this.isDeaf && this.context.embedder.available;
  }

  /** Gives a line's audio to the model, if there is one. It never rejects. */
  hear(line: Segment): Promise<void> {
    return (this.hearing = this.hearing.then(async () => {
      try {
        if (this.canHear) await this.voices.add(line, this.store.journal(this.meeting, line.channel));
      } catch (error) {
        if (this.isDeaf) return;
        this.stopHearing();
        this.fault = `Voices cannot be told apart. ${messageOf(error).replace(/\.?\s*$/, '.')}`;
        this.context.emit({
          type: 'warning',
          meeting: this.meeting,
          message: `${this.fault} The transcript is not affected.`,
        });
      }
    }));
  }

  stopHearing(): void {
    this.isDeaf = true;
  }

  /** The speaker of a line that is not stored or heard yet. */
  guess(line: Segment): string | null {
    const [byVoice, voice] = [this.knownFor(line), this.voiceKey(line)];
    if (!byVoice.has(voice))
      byVoice.set(voice, this.namesOf([...readSpokenLines(this.store.database, this.meeting), line]).at(-1)!);
    return byVoice.get(voice)!;
  }

  /** Brings the stored speakers up to date, and gives the lines that changed. */
  label(): Segment[] {
    const { database } = this.store;
    return database.transaction(() => {
      const lines = readSpokenLines(database, this.meeting);
      return this.namesOf(lines).flatMap((name, index) => this.write(lines[index]!, name));
    });
  }

  /** As `label`, after one line was heard. It reads the others only when that line can have changed them. */
  labelAfter(heard: Segment): Segment[] {
    const { database } = this.store;
    const [byVoice, voice] = [this.knownFor(heard), this.voiceKey(heard)];
    const stored = readSegment(database, this.meeting, heard.id);
    if (this.known.isLabelled && byVoice.has(voice))
      return stored ? this.write(stored, byVoice.get(voice)!) : [];
    const changed = this.label();
    if (changed.some(({ id }) => id !== heard.id)) this.known.byVoice.clear();
    if (stored) byVoice.set(voice, (changed.find(({ id }) => id === heard.id) ?? stored).speaker);
    this.known.isLabelled = true;
    return changed;
  }

  /** Labels with all that is known at the end, and cuts the lines that have two speakers. Gives those that changed. */
  refine(): Segment[] {
    const { store, meeting, voices } = this;
    voices.refine();
    return store.database.transaction(() => {
      const cut = readSpokenLines(store.database, meeting).flatMap(({ id }) => {
        const parts = voices.changesSpeaker(id)
          ? voices.split(readSegment(store.database, meeting, id)!)
          : [];
        return parts.length > 1 ? parts : [];
      });
      for (const part of cut) store.saveSegment(meeting, part);
      return [...new Map([...cut, ...this.label()].map((line) => [line.id, line])).values()];
    });
  }

  private write({ id, speaker }: SpokenLine, name: string | null): Segment[] {
    if (name === speaker) return [];
    writeSpeaker(this.store.database, this.meeting, id, name);
    return [readSegment(this.store.database, this.meeting, id)!];
  }

  private voiceKey(line: Segment): string {
    return `${line.channel} ${this.voices.voiceOf(line)}`;
  }

  private knownFor({ channel, start }: Segment): Map<string, string | null> {
    const spans = readNamedSpans(this.store.database, this.meeting);
    const basis = JSON.stringify([this.voices.revision, this.store.channels(this.meeting).length, spans]);
    if (basis !== this.known.basis) this.known = { basis, isLabelled: false, byVoice: new Map() };
    // A line that the user has named says nothing of its voice's other lines.
    return spans.some((span) => span.channel === channel && span.end > start)
      ? new Map()
      : this.known.byVoice;
  }

  private namesOf(lines: SpokenLine[]): (string | null)[] {
    const { store, meeting } = this;
    return nameLines(
      lines.map((line) => ({ ...line, voice: this.voices.voiceOf(line) })),
      readNamedSpans(store.database, meeting),
      store.channels(meeting).some(({ channel }) => channel === 'system'),
    );
  }
}

/**
 * After stored audio is transcribed, and while the meeting is still claimed: takes out doubled words and labels the
 * speakers. `stale` says that the facts must be found again, as they must after a call's sides were read in turn.
 */
export async function settleSpeakers(
  context: EngineContext,
  { store }: Pick<Library, 'store'>,
  meeting: string,
  signal?: AbortSignal,
): Promise<{ stale: boolean; fault: string | undefined }> {
  const speakers = new MeetingSpeakers(context, store, meeting);
  const isCall = store.channels(meeting).some(({ channel }) => channel === 'system');
  if (!isCall && !speakers.canHear && readNamedSpans(store.database, meeting).length === 0)
    return { stale: false, fault: undefined };

  const { segments } = store.getMeeting(meeting);
  const far = segments.filter(({ channel }) => channel === 'system');
  const lines = segments.flatMap((line) => {
    const own = line.channel === 'microphone' ? withoutEcho(line, far) : line;
    if (own !== line) store.saveSegment(meeting, own);
    return own.text ? own : [];
  });
  if (lines.reduce((sum, { start, end }) => sum + end - start, 0) >= MIN_SPEECH_SECONDS) {
    for (const line of lines) if (!signal?.aborted) await speakers.hear(line);
  }
  return { stale: speakers.refine().length > 0 || isCall, fault: speakers.fault };
}
