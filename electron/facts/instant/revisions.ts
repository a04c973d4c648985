import type { FactKind } from '../../contract/facts';
import { MONTH, WEEKDAY } from '../slots/calendar';
import { likeness, type Claim, type Entry, type Ledger, type Topic } from './ledger';

/** A fact spoken of within this many sentences can be changed without naming it. */
export const FRESH = 6;

const CHANGE_OF_MIND =
  /\b(?:actually|instead|after all|change of plan|on second thoughts?|(?:scratch|scrap|forget) that|you're right|correction|I meant?|my mistake|misread|misspoke|I was wrong|tak(?:e|es|ing) over|swap)\b|^(?:oh,? |no,? |ah,? )?(?:sorry|wait|hang on|hold on)\b/i;
const CHANGE =
  /\b(?:mov(?:e[ds]?|ing)|push(?:e[ds]|ing)?|postpon\w+|delay\w*|reschedul\w+|(?:bring|brought|bringing) .*forward|slip\w*|switch\w*|chang\w+|revised|updated?|now|rather than|no longer|any ?more|not \S*\d)/i;
export const CANCELS =
  /\b(?:cancel\w*|scrap\w*|forget|never mind|don't bother|no need|hold off|call\w* (?:it )?off|is off|scratch|drop\w*|(?:don|won)'t need|skip\w*)\b/i;
const PERIOD = new RegExp(`\\b(?:was|were|last|next|first|second|\\d{4}|${MONTH}|${WEEKDAY})\\b`, 'i');
const TAKES_BACK = /\b(?:scratch|scrap|forget) that\b|\bchange of plan\b/i;
const NEGATION = /\b(?:not|never|no longer)\b|n't\b/i;

/** The kinds of earlier fact that a new one can repeat or replace. */
const RIVALS: Record<FactKind, FactKind[]> = {
  action: ['action'],
  decision: ['decision', 'date', 'figure', 'action'],
  date: ['date', 'decision'],
  figure: ['figure'],
  question: ['question'],
  statement: ['statement'],
};

export type Relation = { type: 'repeats' | 'replaces'; entry: Entry };

function relationTo(
  entry: Entry,
  claim: Claim,
  topic: Topic,
  spoken: string,
  age: number,
): Relation['type'] | undefined {
  const { fact } = entry;
  const { meaning, sharedWords, overlap } = likeness(topic, entry.topic);
  const differs = (slot: 'owner' | 'due' | 'amount'): boolean =>
    claim[slot] !== undefined && fact[slot] !== undefined && claim[slot] !== fact[slot];
  const undoes = (text: string): boolean => NEGATION.test(text) || CANCELS.test(text);
  const opposed = undoes(claim.text) !== undoes(fact.text);
  const conflict = differs('owner') || differs('due') || differs('amount');
  const sameTopic = (overlap >= 0.75 && meaning >= (sharedWords > 1 ? 0.5 : 0.6)) || meaning >= 0.92;
  const related = sharedWords > 0 && (meaning >= 0.5 || (overlap >= 0.5 && meaning >= 0.35));
  const changesMind = CHANGE_OF_MIND.test(spoken);

  if (fact.kind === 'action' && claim.kind === 'decision') {
    return CANCELS.test(spoken) && opposed && related ? 'replaces' : undefined;
  }
  if (fact.kind === claim.kind && !conflict && !opposed) {
    const sameSlot = (['owner', 'due', 'amount'] as const).some(
      (slot) => claim[slot] !== undefined && claim[slot] === fact[slot],
    );
    const recaps = sameSlot && overlap >= 0.66 && meaning >= 0.4;
    if ((sameTopic || recaps) && !(claim.kind === 'decision' && /\binstead\b/i.test(spoken) && age > 1))
      return 'repeats';
  }
  if (claim.kind === 'question' || claim.kind === 'statement') return undefined;
  if (claim.kind === 'action' && !changesMind) {
    return sameTopic && differs('due') && !differs('owner') ? 'replaces' : undefined;
  }
  // Two figures on one topic are usually two facts: this year's and last year's.
  if (fact.kind === 'figure') {
    if (!differs('amount') || (claim.unit && fact.unit && claim.unit !== fact.unit && !sameTopic))
      return undefined;
    const sameWords =
      sharedWords > 0 && sharedWords === topic.words.size && sharedWords === entry.topic.words.size;
    const restated =
      (sameWords && meaning >= 0.7 && !PERIOD.test(spoken + fact.text)) ||
      (sameTopic && CHANGE.test(spoken) && !PERIOD.test(fact.text));
    return restated || (changesMind && (related || (age <= 2 && topic.words.size <= 2)))
      ? 'replaces'
      : undefined;
  }
  if (sameTopic && (conflict || opposed) && claim.kind !== 'action') return 'replaces';
  if (fact.kind === 'date' && opposed && related) return 'replaces';
  if (
    conflict &&
    (changesMind || CHANGE.test(spoken)) &&
    (related || (age <= FRESH && topic.words.size <= 1))
  )
    return 'replaces';
  if (!changesMind || fact.kind !== claim.kind) return undefined;
  if (claim.kind === 'action')
    return sameTopic || (conflict && age <= 2 && /\binstead\b/i.test(spoken)) ? 'replaces' : undefined;
  return claim.kind === 'decision' &&
    (related || meaning >= (age <= FRESH ? 0.25 : 0.55) || (age <= FRESH && TAKES_BACK.test(spoken)))
    ? 'replaces'
    : undefined;
}

/** The earlier fact that a new claim says again or overrides, if there is one. */
export function findRelation(
  ledger: Ledger,
  claim: Claim,
  topic: Topic,
  spoken: string,
): Relation | undefined {
  const relations = ledger.open(...RIVALS[claim.kind]).flatMap((entry) => {
    const age = ledger.now - entry.heardAt;
    const type = relationTo(entry, claim, topic, spoken, age);
    return type
      ? [{ type, entry, score: likeness(topic, entry.topic).meaning + (age <= FRESH ? 0.2 : 0) }]
      : [];
  });
  return relations.sort((a, b) => b.score - a.score)[0];
}
