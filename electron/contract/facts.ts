export const FACT_KINDS = ['decision', 'action', 'question', 'date', 'figure', 'statement'] as const;
export type FactKind = (typeof FACT_KINDS)[number];

export const FACT_STATUSES = ['open', 'done', 'superseded', 'dismissed'] as const;
export type FactStatus = (typeof FACT_STATUSES)[number];

export interface Evidence {
  segment: string;
  /** Words that stand in that segment's text, exactly. */
  quote: string;
}

export interface Fact {
  id: string;
  kind: FactKind;
  text: string;
  evidence: Evidence[];
  status: FactStatus;
  supersedes?: string;
  owner?: string;
  /** YYYY-MM-DD: the deadline, or the date named. */
  due?: string;
  amount?: number;
  unit?: string;
  confidence: number;
  source: 'instant' | 'llm' | 'user';
  /** The user changed this fact, so no extractor changes it again. */
  edited?: true;
}

/** The languages that the instant extractor reads, as ISO 639 codes. In others it gives no facts. */
export const INSTANT_LANGUAGES: readonly string[] = ['en'];

export interface NoteLine {
  text: string;
  evidence: Evidence[];
}

/** A meeting in a few lines. `title` is null while too little has been said to name it. */
export interface Notes {
  title: string | null;
  summary: NoteLine[];
  source: 'instant' | 'llm';
}

export interface OpenAction {
  meeting: { id: string; title: string; startedAt: string };
  fact: Fact;
}

export type LanguageModelState =
  | { status: 'off' | 'idle' | 'loading' | 'ready' }
  | { status: 'downloading'; receivedBytes: number; totalBytes: number }
  | { status: 'working'; meeting: string }
  | { status: 'failed'; message: string };
