import type { FailedSpan, Gap, Segment } from '../../electron/contract/meeting';

/** An interim and its final share a key, so the words turn final in place. */
export type Row = { key: string; start: number } & (
  | { type: 'line'; segment: Segment; isFinal: boolean }
  | { type: 'failed'; span: FailedSpan }
  | { type: 'gap'; gap: Gap }
);

export function transcriptRows(
  segments: Segment[],
  interims: Segment[],
  failedSpans: FailedSpan[],
  gaps: Gap[] = [],
): Row[] {
  const line = (segment: Segment, isFinal: boolean): Row => {
    return { type: 'line', key: segment.id, start: segment.start, segment, isFinal };
  };
  return [
    ...segments.map((segment) => line(segment, true)),
    ...interims.map((segment) => line(segment, false)),
    ...failedSpans.map((span): Row => ({
      type: 'failed',
      key: `${span.channel}@${span.start}`,
      start: span.start,
      span,
    })),
    ...gaps.map((gap): Row => ({ type: 'gap', key: `${gap.reason}@${gap.start}`, start: gap.start, gap })),
  ].sort((a, b) => a.start - b.start);
}
