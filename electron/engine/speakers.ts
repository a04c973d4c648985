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
    return this.namesOf([...readSpokenLines(this.store.database, this.meeting), line]).at(-1)!;
  }

  /** Brings the stored speakers up to date, and gives the lines that changed. */
  label(): Segment[] {
    const { database } = this.store;
    return database.transaction(() => {
      const lines = readSpokenLines(database, this.meeting);
      return this.namesOf(lines).flatMap((name, index) => {
        const { id, speaker } = lines[index]!;
        if (name === speaker) return [];
        writeSpeaker(database, this.meeting, id, name);
        return readSegment(database, this.meeting, id)!;
      });
    });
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
