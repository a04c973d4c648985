import type { Meeting, Segment } from '../contract/meeting';
import { openChannel } from './channel';
import type { EngineContext, Library } from './context';
import { audioPaths, expandAudio, hasAudio } from './meeting-audio';
import { settleSpeakers } from './speakers';
import { prepareForStored } from './stored-audio';

/** Keeps the lines that the user corrected, and takes the new words from everywhere else. */
export function keepEdits(old: Segment[], fresh: Segment[]): Segment[] {
  const edited = old.filter((segment) => segment.edited);
  const others = fresh.flatMap((segment) => {
    const covering = edited.filter(
      ({ channel, start, end }) => channel === segment.channel && start < segment.end && end > segment.start,
    );
    const parts: Segment[] = [];
    let [cursor, from] = [0, -1];
    let covered = true;
    for (const word of covering.length > 0 ? segment.words : []) {
      const at = segment.text.indexOf(word.text, cursor);
      cursor = at + word.text.length;
      const middle = (word.start + word.end) / 2;
      const wasCovered = covered;
      covered = covering.some(({ start, end }) => start <= middle && middle <= end);
      if (covered) continue;
      if (wasCovered) {
        from = at;
        parts.push({ ...segment, id: `${segment.id}-${parts.length}`, start: word.start, words: [] });
      }
      const part = parts.at(-1)!;
      part.words.push(word);
      [part.end, part.text] = [word.end, segment.text.slice(from, cursor)];
    }
    return covering.length > 0 ? parts : [segment];
  });
  const free = others.map((segment) =>
    edited.some(({ id }) => id === segment.id) ? { ...segment, id: `${segment.id}+` } : segment,
  );
  return [...edited, ...free].sort((a, b) => a.start - b.start);
}

/** Replaces a meeting's transcript in one step at the end, so a failure or a cancel leaves the old one. */
export async function transcribeAgain(
  context: EngineContext,
  { store, facts }: Library,
  id: string,
  signal: AbortSignal,
): Promise<Meeting> {
  if (!store.claimMeeting(id))
    throw new Error('This meeting is being recorded or transcribed. Wait for that to end.');
  try {
    if (!audioPaths(store, id).some(hasAudio)) throw new Error('This meeting has no stored audio.');
    context.emit({ type: 'progress', id, done: 0 });
    await prepareForStored(context);
    await expandAudio(context.audio, store, id);
    const journals = store
      .channels(id)
      .map(({ channel }) => ({ channel, audio: store.journal(id, channel) }));
    const segments: Segment[] = [];
    for (const [index, { channel, audio }] of journals.entries()) {
      const runner = await openChannel(context, {
        channel,
        audio,
        startSample: 0,
        pace: 'stored',
        onEvent(event) {
          if (event.type === 'failed') throw new Error(`${event.reason} The earlier transcript is kept.`);
          if (event.type === 'final') {
            segments.push(...event.segments);
            context.emit({
              type: 'progress',
              id,
              done: (index + event.doneSample / audio.length) / journals.length,
            });
          }
        },
      });
      await runner.finish();
    }
    signal.throwIfAborted();
    store.database.transaction(() => {
      store.reopenMeeting(id);
      store.replaceSegments(id, keepEdits(store.getMeeting(id).segments, segments));
      for (const { channel, audio } of journals) store.advance(id, channel, audio.length);
    });
    await settleSpeakers(context, { store }, id, signal);
    await facts.relink(id);
    context.emit({ type: 'meeting', summary: store.finishMeeting(id) });
    return store.getMeeting(id);
  } finally {
    store.releaseMeeting(id);
  }
}
