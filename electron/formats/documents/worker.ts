import type { Exportable, ExportedFile } from '../export';
import { asDocx } from './docx';
import { asCsv, asIcs } from './fact-lists';
import { asPdf } from './pdf';

export type DocumentWorkerApi = Record<
  'docx' | 'pdf' | 'csv' | 'ics',
  (meeting: Exportable) => ExportedFile | Promise<ExportedFile>
>;

export const documentWorker: DocumentWorkerApi = { docx: asDocx, pdf: asPdf, csv: asCsv, ics: asIcs };
