import type { Segment } from '../../electron/contract/meeting';

/** More than the tallest window shows. */
const LINES_KEPT = 12;

export interface Caption extends Segment {
  final: boolean;
}

/** The newest lines in the order spoken. A segment replaces the one with its id, and with no text withdraws it. */
export function withCaption(lines: Caption[], next: Caption): Caption[] {
  if (!next.final && lines.some(({ id, final }) => id === next.id && final)) return lines;
  return [...lines.filter(({ id }) => id !== next.id), ...(next.text ? [next] : [])]
    .sort((a, b) => a.start - b.start)
    .slice(-LINES_KEPT);
}
