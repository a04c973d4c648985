import type { EngineEvent } from '../../contract/events';
import type { FactsServiceOptions } from '../../facts/service';
import { openMemoryStore } from '../../store/store';
import type { Library } from '../context';
import { openLibrary } from '../open-library';

export interface UnsavedLibrary extends Library {
  /** By meeting. These take the facts' events, which no window is to see. */
  listeners: Map<string, (event: EngineEvent) => void>;
  forget(meeting: string): void;
}

/** For work that leaves nothing behind. Its facts worker is not the recording's. */
export function openUnsavedLibrary(options: Omit<FactsServiceOptions, 'store'>): UnsavedLibrary {
  const listeners: UnsavedLibrary['listeners'] = new Map();
  const library = openLibrary({
    ...options,
    store: openMemoryStore(),
    emit: (event) => (('meeting' in event && listeners.get(event.meeting!)) || options.emit)(event),
  });
  return {
    ...library,
    listeners,
    forget(meeting) {
      listeners.delete(meeting);
      library.store.releaseMeeting(meeting);
      // It fails only when the store has closed meanwhile, and that one is in memory.
      library.store.deleteMeeting(meeting).catch(() => {});
    },
  };
}
