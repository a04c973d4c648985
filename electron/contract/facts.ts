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
}
