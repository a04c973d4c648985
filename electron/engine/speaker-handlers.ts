import type { CommandParams } from '../contract/commands';
import { SPEAKER_MODEL, speakersOf, type SpeakerSummary } from '../contract/speakers';
import { readFacts } from '../store/facts';
import { readSegment } from '../store/segments';
import { readSpokenLines, writeNaming, writeSpeaker } from '../store/speakers';
import type { EngineContext, Library, Tracker } from './context';
import type { Handlers } from './handlers';
import { audioPaths, expandAudio, hasAudio } from './meeting-audio';
import { settleSpeakers } from './speakers';

function sameName(a: string, b: string): boolean {
  return a.localeCompare(b, undefined, { sensitivity: 'accent' }) === 0;
}

async function renameSpeaker(
  context: EngineContext,
  { store, facts }: Library,
  { meeting, from: typedFrom, to: typedTo }: CommandParams<'renameSpeaker'>,
): Promise<SpeakerSummary[]> {
  const { database } = store;
  const { lines, owned } = database.transaction(() => {
    const all = readSpokenLines(database, store.getSummary(meeting).id);
    const names = speakersOf(all).map(({ name }) => name);
    const from = names.find((name) => name === typedFrom) ?? names.find((name) => sameName(name, typedFrom));
    if (from === undefined) {
      const known =
        names.length > 0 ? `Its speakers are: ${names.join(', ')}.` : 'Its lines have no speakers.';
      throw new Error(`This meeting has no speaker "${typedFrom}". ${known}`);
    }
    const other = names.find((name) => name !== from && sameName(name, typedTo));
    const to = other ?? typedTo;
    // The other's label may be only a number so far, which could move to someone else.
    if (other) writeNaming(database, meeting, other, to);
    writeNaming(database, meeting, from, to);
    const lines = all.filter(({ speaker }) => speaker === from);
    for (const { id } of lines) writeSpeaker(database, meeting, id, to);
    const owned = readFacts(database, meeting).flatMap((fact) =>
      fact.owner === from ? { ...fact, owner: to } : [],
    );
    for (const fact of owned) store.saveFact(meeting, fact);
    return { lines: lines.map(({ id }) => readSegment(database, meeting, id)!), owned };
  });
  for (const segment of lines) context.emit({ type: 'segment', meeting, final: true, segment });
  for (const fact of owned) context.emit({ type: 'fact', meeting, fact });
  await facts.revise(meeting, lines);
  return speakersOf(readSpokenLines(database, meeting));
}

async function findSpeakers(
  context: EngineContext,
  library: Library,
  meeting: string,
  pull: () => Promise<void>,
): Promise<SpeakerSummary[]> {
  const { store, facts } = library;
  if (!audioPaths(store, store.getSummary(meeting).id).some(hasAudio))
    throw new Error('This meeting has no stored audio, so its voices cannot be told apart.');
  await pull();
  if (!store.claimMeeting(meeting))
    throw new Error('This meeting is being recorded or transcribed. Wait for that to end.');
  try {
    await expandAudio(context.audio, store, meeting);
    const { stale, fault } = await settleSpeakers({ ...context, emit() {} }, library, meeting);
    if (stale) await facts.relink(meeting);
    if (fault) throw new Error(fault);
  } finally {
    store.releaseMeeting(meeting);
    context.emit({ type: 'meeting', summary: store.getSummary(meeting) });
  }
  return speakersOf(readSpokenLines(store.database, meeting));
}

export function speakerHandlers(
  context: EngineContext,
  library: () => Library,
  pullModel: Handlers['pullModel'],
  tracked: Tracker,
): Pick<Handlers, 'renameSpeaker' | 'findSpeakers'> {
  return {
    renameSpeaker: (params) => tracked(renameSpeaker(context, library(), params)),
    findSpeakers: ({ meeting }) =>
      tracked(findSpeakers(context, library(), meeting, async () => pullModel({ id: SPEAKER_MODEL }))),
  };
}
