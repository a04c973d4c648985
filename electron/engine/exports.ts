import type { ExportFormat } from '../contract/library';
import type { Meeting } from '../contract/meeting';
import { currentNotes } from '../facts/review/summary';
import type { DocumentWorkerApi } from '../formats/documents/worker';
import { exportMeeting, oneLine, type Exportable, type ExportedFile } from '../formats/export';
import { readNotes } from '../store/facts';
import type { Store } from '../store/store';
import { WorkerConnection } from '../workers/connection';
import type { WorkerLauncher } from '../workers/launcher';

/** The meeting, with the language model's summary if it has one. The other kind only repeats the facts. */
export function exportable(store: Store, id: string): Exportable {
  const meeting = store.getMeeting(id);
  const written = readNotes(store.database, id);
  const notes = written && currentNotes(meeting, written);
  return notes?.source === 'llm' ? { ...meeting, summary: notes.summary.map(({ text }) => text) } : meeting;
}

/** A name that every system takes. */
export function fileNameOf({ title }: Meeting, format: ExportFormat): string {
  const safe = oneLine(title.replace(/(?<=\d):(?=\d)/g, '.').replace(/[\\/:*?"<>|\p{Cf}\s]+/gu, ' '));
  const name = (/^.{0,60}/u.exec(safe)?.[0] ?? '').replace(/^[. ]+|[. ]+$/g, '');
  return `${/^(con|prn|aux|nul|com\d|lpt\d|)$/i.test(name) ? 'Meeting' : name}.${format === 'text' ? 'txt' : format}`;
}

/** The formats that need large libraries are written in a process of their own. */
export async function exportFile(
  launch: WorkerLauncher,
  meeting: Exportable,
  format: ExportFormat,
): Promise<ExportedFile> {
  if (format !== 'docx' && format !== 'pdf' && format !== 'csv' && format !== 'ics') {
    return { bytes: Buffer.from(exportMeeting(meeting, format)) };
  }
  const worker = new WorkerConnection<DocumentWorkerApi>(launch, 'documents');
  try {
    return await worker.call(format, meeting);
  } finally {
    worker.close();
  }
}
