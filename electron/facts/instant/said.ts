import type { Act, Reading } from '../../../models/facts/acts';
import type { Evidence } from '../../contract/facts';
import type { Segment } from '../../contract/meeting';
import type { Day } from '../slots/calendar';
import type { Entry } from './ledger';

/** A segment without what the extractor does not need. */
export type Turn = Pick<Segment, 'id' | 'channel' | 'speaker' | 'start' | 'end' | 'text' | 'language'>;

/** One sentence, as the extractor understood it. */
export interface Said {
  turn: Turn;
  /** More than one quote when a pause cut the sentence. */
  evidence: Evidence[];
  /** Tidied, with numbers in digits. */
  text: string;
  day: Day;
  act: Act;
  acts: Reading['acts'];
  confidence: number;
  /** The facts that it made or added to. */
  entries: Entry[];
  /** A request, proposal or question that has had its reply. */
  settled?: boolean;
}

/** The probability from which a sentence gives a fact, chosen on the tuning meetings. */
const ENOUGH = 0.45;

/** Acts that lead to one kind of fact pool their probability. */
const GROUPS: Act[][] = [
  ['commit', 'request'],
  ['wonder', 'ask'],
];

export function chooseAct(acts: Reading['acts']): { act: Act; confidence: number } {
  const [best] = (Object.keys(acts) as Act[])
    .map((act) => {
      const group = GROUPS.find((members) => members.includes(act)) ?? [act];
      return { act, confidence: group.reduce((sum, member) => sum + acts[member], 0) };
    })
    .sort((a, b) => b.confidence - a.confidence || acts[b.act] - acts[a.act]);
  const weighty = ['commit', 'request', 'decide', 'wonder', 'ask', 'state'].includes(best!.act);
  return weighty && best!.confidence < ENOUGH ? { act: 'none', confidence: acts.none } : best!;
}

/** False only when the transcript shows that one person said both. */
export function mayReplyTo(reply: Said, earlier: Said): boolean {
  return reply.turn.speaker === null || reply.turn.speaker !== earlier.turn.speaker;
}
