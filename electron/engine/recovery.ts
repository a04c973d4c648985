import type { MeetingSummary } from '../contract/meeting';
import {
  adoptFolders,
  closeDroppedConnections,
  findFault,
  requireIdle,
  setDatabaseAside,
} from '../store/restore';
import type { EngineContext, Library, Tracker } from './context';
import { finishMeeting, MeetingInUseError } from './finish-meeting';
import type { Handlers } from './handlers';
import type { Recorder } from './recorder';

export interface Recovery {
  /** Finishes the interrupted meetings, and gives those that it finished. */
  recover: () => Promise<MeetingSummary[]>;
  handlers: Pick<Handlers, 'finishMeeting' | 'checkLibrary' | 'restoreLibrary'>;
}

interface Options {
  home: string;
  recorder: Recorder;
  library: () => Library;
  /** The next use opens it anew. */
  closeLibrary: () => Promise<void>;
  closing: AbortSignal;
  tracked: Tracker;
}

/** Puts right what a crash or a damaged database has left. */
export function createRecovery(context: EngineContext, options: Options): Recovery {
  const { home, recorder, library, closeLibrary, closing, tracked } = options;

  function adopt(): string[] {
    const { store } = library();
    const ids = adoptFolders(store, home);
    const last = ids.at(-1);
    // One event is enough to have the list read again.
    if (last) context.emit({ type: 'meeting', summary: store.getSummary(last) });
    return ids;
  }

  async function recover(): Promise<MeetingSummary[]> {
    const { store } = library();
    adopt();
    const finished: MeetingSummary[] = [];
    const faults: unknown[] = [];
    for (const { id } of store.listMeetings().filter((meeting) => meeting.state === 'interrupted')) {
      // Another process may have finished or deleted it meanwhile, or may get to it first.
      if (closing.aborted || !store.hasMeeting(id) || store.getSummary(id).state !== 'interrupted') continue;
      await tracked(finishMeeting(context, library(), id)).then(
        () => finished.push(store.getSummary(id)),
        (error: unknown) => error instanceof MeetingInUseError || faults.push(error),
      );
    }
    if (faults.length > 0) throw faults[0];
    return finished;
  }

  return {
    recover,
    handlers: {
      finishMeeting: ({ id }) => tracked(recorder.retry(id) ?? finishMeeting(context, library(), id)),
      checkLibrary: () => findFault(home),
      async restoreLibrary() {
        const fault = findFault(home);
        if (!fault) return { setAside: null, meetings: adopt() };
        requireIdle(home);
        await closeLibrary();
        // Where this cannot be done, the renaming says whether it mattered.
        await closeDroppedConnections().catch(() => {});
        // The page may have asked for the meetings meanwhile.
        await closeLibrary();
        return { setAside: setDatabaseAside(home), meetings: adopt() };
      },
    },
  };
}
