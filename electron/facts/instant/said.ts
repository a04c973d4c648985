import { ACTS, type Act, type Reading } from '../../../models/facts/acts';
import type { Evidence } from '../../contract/facts';
import type { Segment } from '../../contract/meeting';
import { MONTH, WEEKDAY, type Day } from '../slots/calendar';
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
const ENOUGH = 0.35;
/** Right after a proposal, a decision is expected. */
const ENOUGH_AFTER_PROPOSAL = 0.25;
/** A promise or request with a deadline, or to deliver something, needs little else. */
const ENOUGH_WHEN_PLAIN = 0.02;
const PLAIN_TASK = new RegExp(
  `\\b(?:I'll|I will|I'm going to|(?:can|could|would) you)(?: please| also)? (?:(?:send|e-?mail|forward) |(?!be |see |have to|miss |never |not |talk to you|speak to you)(?=.*\\b(?:tomorrow|by (?:the |next )?(?:end|\\d|${WEEKDAY}|${MONTH})|on ${WEEKDAY})))|^actually,? \\w+ (?:can|will|is going to) .* instead`,
  'i',
);
const UNREAL = /\b(?:if|unless|maybe|regards|love|doubt|wish)\b/i;
const NAMES_AN_UNKNOWN =
  /\?|\b(?:who\w*|what|when|where|why|how|which|whether|if|know|\w*clear|\w*sure|question|answer|heard?|word|open|unknown)\b/i;
const GREETS =
  /^(?:hello|hi|hey|good (?:morning|afternoon|evening)|thanks?|bye)\b(?!.*\b(?:will|can|could|please|going to|need)\b)(?!.*'ll)/i;
const NAMES_ONLY = /^(?:\p{Lu}\p{Ll}+[ ,.]*){1,4}$|\b(?:[Mm]y name(?: is|'s)|can call me)\b/u;
const CHOOSES = /\b(?:we|let's|agreed|decided|settled|then)\b/i;
const ASKS_FOR_INFORMATION =
  /^(?:who|what|when|where|which|how)\b(?! (?:can|could|wants|would|about)\b).*\?$/i;

/** What a sentence does. Acts that lead to one kind of fact pool their probability. */
export function chooseAct(
  acts: Reading['acts'],
  text: string,
  before?: Act,
): Pick<Said, 'act' | 'confidence'> {
  const likeliest = (among: readonly Act[]): Act => among.reduce((a, b) => (acts[b] > acts[a] ? b : a));
  const pooled = (...group: Act[]): Pick<Said, 'act' | 'confidence'> => ({
    act: likeliest(group),
    confidence: group.reduce((sum, act) => sum + acts[act], 0),
  });
  const [action, question, decision] = [
    pooled('commit', 'request'),
    pooled('wonder', 'ask'),
    pooled('decide'),
  ];
  const weighty = [action, question, decision].reduce((a, b) => (b.confidence > a.confidence ? b : a));
  const other = pooled(
    likeliest(ACTS.filter((act) => !['commit', 'request', 'wonder', 'ask', 'decide'].includes(act))),
  );
  const plainTask = weighty === action && other.act === 'none' && PLAIN_TASK.test(text) && !UNREAL.test(text);
  if (plainTask && action.confidence >= ENOUGH_WHEN_PLAIN) {
    return {
      act: text.endsWith('?') ? 'request' : action.act,
      confidence: Math.max(action.confidence, ENOUGH),
    };
  }
  if (weighty.act === 'wonder' && !NAMES_AN_UNKNOWN.test(text)) return other;
  if (weighty === action && (GREETS.test(text) || NAMES_ONLY.test(text))) return other;
  const enough = weighty === decision && before === 'propose' ? ENOUGH_AFTER_PROPOSAL : ENOUGH;
  const isReply = ['agree', 'refuse', 'unsure', 'correct', 'propose'].includes(other.act);
  if (weighty.confidence < enough || (isReply && other.confidence > weighty.confidence)) return other;
  // "The deadline is Friday" reports a date, unless someone is seen to choose it.
  if (weighty === decision && acts.date >= acts.decide / 2 && !CHOOSES.test(text)) return pooled('date');
  return weighty === action && ASKS_FOR_INFORMATION.test(text) ? { ...weighty, act: 'ask' } : weighty;
}

/** False only when the transcript shows that one person said both. */
export function mayReplyTo(reply: Said, earlier: Said): boolean {
  return reply.turn.speaker === null || reply.turn.speaker !== earlier.turn.speaker;
}
