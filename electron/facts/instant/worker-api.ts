import type { MeetingSummary } from '../../contract/meeting';
import type { FactChanges } from './ledger';
import type { Turn } from './said';

export interface ReadRequest {
  /** Names one pass over a meeting. */
  pass: number;
  meeting: Pick<MeetingSummary, 'startedAt' | 'timeZone'>;
  /** The sentence model's folder, or null to read by keywords. */
  modelFolder: string | null;
  /** How many turns of this pass the worker has been given before. */
  from: number;
  turns: Turn[];
}

export interface FactsWorkerApi {
  load(params: { modelFolder: string }): Promise<void>;
  /** Null when this process has not seen the turns before `from`, because it was restarted. */
  read(request: ReadRequest): Promise<FactChanges | null>;
  forget(params: { pass: number }): void;
  /** Sentence embeddings of length 1, for search by meaning. */
  embed(params: { modelFolder: string; texts: string[] }): Promise<Float32Array[]>;
}
