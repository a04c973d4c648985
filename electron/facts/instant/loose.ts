import type { Salience } from '../../../models/facts/acts';
import { findDue } from '../slots/dates';
import { wordCount } from '../words';
import type { Conversation } from './conversation';
import { inform } from './information';
import { answerQuestions } from './questions';
import type { Said } from './said';

/** The calibrated probabilities from which a sentence counts. docs/facts.md says how they were chosen. */
const SALIENT: Salience = { action: 0.12, decision: 0.11 };
/** How sure one sentence's wording must be to count on its own. */
const UNMISTAKABLE = 0.85;
const MIN_WORDS = 5;
const FIRST_SENTENCES = 120;

/** It takes a few dozen turns to see that talk is loose. What was found in them by wording alone is taken back. */
export function doubtFirstImpressions({ ledger }: Conversation): void {
  if (ledger.now > FIRST_SENTENCES) return;
  for (const entry of ledger.open('action', 'decision')) {
    if (!entry.fact.due && entry.fact.confidence < 0.95) ledger.withdraw(entry);
  }
}

/** In loose talk, what counts is mostly the context model's view of a sentence, and not its wording alone. */
export async function followLooseTalk(talk: Conversation, said: Said, salience: Salience): Promise<void> {
  const { act, confidence, text } = said;
  if (talk.isVague(text)) return;
  const plain = confidence >= UNMISTAKABLE && wordCount(text) >= MIN_WORDS;
  const unmistakable = {
    action: plain && (act === 'commit' || act === 'request') && findDue(text, said.day) !== undefined,
    decision:
      plain &&
      act === 'decide' &&
      /\b(?:decided|decision|agreed|settled|go(?:ing)? (?:with|for))\b/i.test(text),
  };
  for (const kind of ['action', 'decision'] as const) {
    if (salience[kind] < SALIENT[kind] && !unmistakable[kind]) continue;
    const claim = talk.claimOf(kind, said);
    await talk.record({ ...claim, confidence: Math.max(salience[kind], unmistakable[kind] ? 0.5 : 0) }, said);
  }
  if (said.entries.length > 0) return;
  const question = await answerQuestions(talk, said);
  if (plain && act === 'wonder') await talk.record(talk.claimOf('question', said), said);
  else if (plain && ['figure', 'date', 'state'].includes(act)) await inform(talk, said, question);
}
