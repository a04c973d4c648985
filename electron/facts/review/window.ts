import type { Fact } from '../../contract/facts';
import type { MeetingSummary } from '../../contract/meeting';
import type { Ask } from '../../llm/host';
import { isUsers, type FactBook } from '../book';
import { describe } from '../describe';
import { checkEvidence, findQuote } from '../evidence';
import { factId } from '../instant/ledger';
import type { Turn } from '../instant/said';
import { splitSentences } from '../instant/sentences';
import { LanguageGate } from '../language';
import { dayOf, type Day } from '../slots/calendar';
import { tidy } from '../wording';
import { countShared, topicWords } from '../words';
import { dropsNegation, isGrounded, ordersAnAssistant } from './grounding';
import { factsReply, factsRequest, type FoundFact } from './prompts';

/** New speech in one request: about two minutes, which leaves a 4,096-token context room for the reply. */
const WINDOW_CHARACTERS = 1800;
/** What a turn costs beside its words. */
const TURN_CHARACTERS = 40;
const OVERLAP_TURNS = 2;
/** A language model gives no probability. This marks a fact that passed the checks and has no other support. */
const CONFIDENCE = 0.6;

/** Cuts a meeting into windows as it grows. Each starts with the end of the one before, for context. */
export class RollingWindows {
  private turns: Turn[] = [];
  private fresh = 0;

  /** Returns the windows that this turn filled. */
  add(whole: Turn): Turn[][] {
    const pieces = whole.text.length > WINDOW_CHARACTERS / 3 ? splitSentences(whole.text) : [whole.text];
    return pieces.flatMap((text) => {
      if (!text.trim() || ordersAnAssistant(text)) return [];
      this.turns.push({ ...whole, text });
      this.fresh += text.length + TURN_CHARACTERS;
      return this.fresh >= WINDOW_CHARACTERS ? this.flush() : [];
    });
  }

  flush(): Turn[][] {
    const windows = this.fresh > 0 ? [this.turns] : [];
    this.turns = this.turns.slice(-OVERLAP_TURNS);
    this.fresh = 0;
    return windows;
  }
}

/** Slots come from the quote. The model's own count only where the quote is in a language that our parsers lack. */
function slotsOf(found: FoundFact, turn: Turn, day: Day, source: string): Partial<Fact> {
  const setting = {
    day,
    speaker: turn.speaker,
    speakers: [],
    earlier: [],
    isRequest: found.quote.endsWith('?'),
  };
  const { kind: _kind, text: _text, ...slots } = describe(found.kind, tidy(found.quote), setting);
  const named = found.kind === 'action' && found.owner && findQuote(source, found.owner);
  const owner = named && !/^(?:I|me|you|we)$/i.test(named) ? { owner: named } : {};
  if (new LanguageGate().admits(turn)) return { ...owner, ...slots };
  // "1.500" and "1,500" mean opposite things in different languages.
  const plainAmount = slots.amount !== undefined && !/\d[.,\s]\d/.test(found.quote);
  return {
    ...owner,
    ...(found.due >= day && { due: found.due }),
    ...(plainAmount && { amount: slots.amount }),
  };
}

/** Has the model read one window, and keeps what the transcript bears out. False when its reply was unusable. */
export async function reviewWindow(
  ask: Ask,
  book: FactBook,
  meeting: MeetingSummary,
  turns: Turn[],
): Promise<boolean> {
  const day = dayOf(meeting, turns[0]!.start);
  const reply = await ask(factsRequest(day, turns), factsReply);
  for (const found of reply?.facts ?? []) {
    // Small models miscount, so the words decide which turn it is.
    const turn = [turns[found.turn - 1], ...turns].find(
      (other) => other && findQuote(other.text, found.quote),
    );
    const claim =
      turn &&
      checkEvidence({ kind: found.kind, evidence: [{ segment: turn.id, quote: found.quote }] }, book.textOf);
    if (!turn || !claim) continue;
    const at = turns.indexOf(turn);
    const source = turns
      .slice(Math.max(0, at - OVERLAP_TURNS), at + 2)
      .map(({ speaker, text }) => `${speaker ?? ''}: ${text}`)
      .join('\n');
    const ownNumbers = (tidy(found.text).match(/\d+/g) ?? []).every((digits) =>
      tidy(turn.text).includes(digits),
    );
    const quoteBears = countShared(topicWords(found.text), topicWords(found.quote)) > 0;
    if (
      !ownNumbers ||
      !quoteBears ||
      !isGrounded(found.text, source) ||
      dropsNegation(found.text, found.quote)
    )
      continue;
    const twin = book.twinOf(claim);
    if (twin && (isUsers(twin) || twin.source === 'llm')) continue;
    const id = `${factId(claim.kind, claim.evidence[0]!)}-llm`;
    const base = twin ?? { id, ...claim, status: 'open' as const, confidence: CONFIDENCE };
    book.put({ ...slotsOf(found, turn, day, source), ...base, text: found.text, source: 'llm' });
  }
  return reply !== undefined;
}
