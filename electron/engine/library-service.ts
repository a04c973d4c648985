import { secondsFromSamples } from '../contract/clock';
import { messageOf } from '../contract/errors';
import type { EngineEvent } from '../contract/events';
import type { libraryCommandSchemas } from '../contract/library';
import type { MeetingSummary } from '../contract/meeting';
import { oneLine } from '../formats/export';
import { richNotes } from '../formats/rich-notes';
import { ERASED_AT, markDeleted, readDeleted, writeTypedNotes } from '../store/library';
import { readUnreadFiles } from '../store/unread-files';
import { newUploadPath, removeStaleUploads } from '../store/uploads';
import type { WorkerLauncher } from '../workers/launcher';
import type { EngineContext, Library, Tracker } from './context';
import { exportable, exportFile, fileNameOf } from './exports';
import type { Handlers } from './handlers';
import { Importer, type ImportOptions } from './importer';
import { lineHandlers } from './line-handlers';
import { mixedAudio, type MixedAudio } from './meeting-audio';
import { audioUse, UNDO_MS, Upkeep } from './upkeep';

const TIDY_EVERY_MS = 3_600_000;
const COPY_EVERY_MS = 30_000;
const SETTLE_MS = 500;

/** What the doors need beside the commands. A page cannot call these, so it can never name a path. */
export interface LibraryDoor {
  /** A recording or a transcript. Gives null when it was cancelled, or failed with a `notice` event. */
  importFile(path: string, options?: ImportOptions): Promise<MeetingSummary | null>;
  /** Where a door may put the copy of a file to import. */
  uploadPath(): string;
  audioOf(id: string): MixedAudio;
  /** Removes expired audio, and compresses that of these meetings, or of all. */
  tidy(only?: string[]): Promise<void>;
  /** Tidies in the background, now and whenever there is cause. */
  keepTidy(): void;
}

export interface LibraryService {
  handlers: Pick<Handlers, keyof typeof libraryCommandSchemas>;
  door: LibraryDoor;
  /** Lets go of the library, which is about to be replaced. */
  release(): Promise<void>;
  /** Call it while the library is still open. */
  close(): Promise<void>;
}

interface Options {
  home: string;
  launch: WorkerLauncher;
  library: () => Library;
  opened: () => Library | undefined;
  subscribe: (listener: (event: EngineEvent) => void) => void;
  tracked: Tracker;
}

export function createLibraryService(context: EngineContext, options: Options): LibraryService {
  const { home, launch, library, subscribe, tracked } = options;
  const importer = new Importer(context, library);
  const undoTimers = new Map<string, NodeJS.Timeout>();
  const timers: NodeJS.Timeout[] = [];
  let upkeep: Upkeep | undefined;
  let isClosed = false;

  const announce = (id: string): MeetingSummary => {
    const summary = library().store.getSummary(id);
    context.emit({ type: 'meeting', summary });
    return summary;
  };
  const isDeleted = (id: string): boolean =>
    readDeleted(library().store.database).some((row) => row.id === id && row.deletedAt !== ERASED_AT);
  const endUndo = async (id: string): Promise<void> => {
    clearTimeout(undoTimers.get(id));
    undoTimers.delete(id);
    try {
      if (isDeleted(id)) await library().store.deleteMeeting(id);
    } catch (error) {
      context.emit({
        type: 'notice',
        message: `A deleted meeting is still on the disk: ${messageOf(error)}`,
      });
    }
  };
  const tidy = async (only?: string[]): Promise<void> => {
    if (isClosed) return;
    removeStaleUploads(
      home,
      readUnreadFiles(library().store.database).map(({ path }) => path),
    );
    await (upkeep ??= new Upkeep(context, library().store, launch)).run(only);
  };
  const audioOf = (id: string): MixedAudio => mixedAudio(context.audio, library().store, id);

  const handlers: LibraryService['handlers'] = {
    renameMeeting({ id, title }) {
      if (oneLine(title)) library().store.renameMeeting(id, oneLine(title));
      return announce(id);
    },
    deleteMeeting({ id }) {
      const { store } = library();
      if (!store.claimMeeting(id))
        throw new Error('This meeting is being recorded or transcribed. Stop that first.');
      store.releaseMeeting(id);
      markDeleted(store.database, id, new Date());
      clearTimeout(undoTimers.get(id));
      undoTimers.set(
        id,
        setTimeout(() => void tracked(endUndo(id)), UNDO_MS),
      );
      context.emit({ type: 'deleted', id });
    },
    restoreMeeting({ id }) {
      if (!isDeleted(id))
        throw new Error('This meeting has left the disk already, and cannot be brought back.');
      markDeleted(library().store.database, id, null);
      return announce(id);
    },
    ...lineHandlers(context, library, tracked),
    saveTypedNotes({ id, text }) {
      const { store } = library();
      // Notes that are typed just before a deletion belong to what Undo brings back.
      writeTypedNotes(store.database, isDeleted(id) ? id : store.getSummary(id).id, text);
    },
    async exportMeeting({ id, format }) {
      const meeting = exportable(library().store, id);
      const { bytes, warning } = await exportFile(launch, meeting, format);
      return { name: fileNameOf(meeting, format), base64: Buffer.from(bytes).toString('base64'), warning };
    },
    getRichNotes: ({ id }) => richNotes(exportable(library().store, id)),
    getAudioSeconds: ({ id }) => secondsFromSamples(audioOf(id).samples),
    getAudioUse: ({ keepAudioDays }) => audioUse(library().store, keepAudioDays),
    listImports: () => importer.imports,
    cancelImport: ({ id }) => importer.cancel(id),
  };

  function keepTidy(): void {
    let soon: NodeJS.Timeout | undefined;
    // A data folder that cannot be opened is reported wherever the meetings are listed.
    const run = (): void => void tidy().catch(() => {});
    let { keepAudioDays } = context.settings();
    subscribe((event) => {
      const isFinished = event.type === 'meeting' && event.summary.state === 'finished';
      if (!isFinished && keepAudioDays === context.settings().keepAudioDays) return;
      ({ keepAudioDays } = context.settings());
      // After whoever sent the event has let go of the meeting.
      clearTimeout(soon);
      soon = setTimeout(run, SETTLE_MS).unref();
    });
    // The second finds the deletions that a crash left within their time for undo.
    timers.push(setInterval(run, TIDY_EVERY_MS), setTimeout(run, UNDO_MS));
    timers.push(setInterval(() => options.opened()?.store.copyChanged(), COPY_EVERY_MS));
    run();
  }

  return {
    handlers,
    door: {
      importFile: (path, details) => tracked(importer.add(path, details)),
      uploadPath: () => newUploadPath(home),
      audioOf,
      tidy,
      keepTidy,
    },
    async release() {
      await upkeep?.close();
      upkeep = undefined;
    },
    async close() {
      if (isClosed) return;
      isClosed = true;
      for (const timer of timers) clearTimeout(timer);
      for (const { id } of importer.imports) importer.cancel(id);
      for (const id of undoTimers.keys()) await endUndo(id);
      await upkeep?.close();
    },
  };
}
