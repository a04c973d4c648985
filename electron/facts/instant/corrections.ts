import { findAmount } from '../slots/amounts';
import { findDue } from '../slots/dates';
import { findAssignment } from '../slots/owner';
import { asSentence } from '../wording';
import { countShared, topicWords } from '../words';
import type { Conversation } from './conversation';
import type { Claim, Entry } from './ledger';
import { CANCELS, FRESH } from './revisions';
import type { Said } from './said';

/** The fact with the new day, amount or owner that the sentence gives, or undefined when it gives none. */
function amended(talk: Conversation, said: Said, { fact }: Entry): Claim | undefined {
  const { kind, owner, due, amount, unit } = fact;
  let { text } = fact;
  const slots: Partial<Claim> = {};
  const newDay = due || kind === 'action' ? findDue(said.text, said.day, due) : undefined;
  if (newDay && newDay.day !== due) {
    const oldDay = findDue(text, said.day);
    text = oldDay
      ? text.replace(oldDay.text, () => newDay.text).replace(/\b(the) the\b/i, '$1')
      : asSentence(`${text.slice(0, -1)} (${newDay.text})`);
    slots.due = newDay.day;
  }
  const newAmount = amount !== undefined && !newDay ? findAmount(said.text) : undefined;
  const oldAmount = findAmount(text);
  if (newAmount && oldAmount && newAmount.amount !== amount) {
    const digits = /\d[\d,.]*(?: [mb]illion)?/;
    const shown = oldAmount.text.replace(digits, digits.exec(newAmount.text)![0]);
    text = text.slice(0, oldAmount.index) + shown + text.slice(oldAmount.index + oldAmount.text.length);
    slots.amount = newAmount.amount;
  }
  if (kind === 'action') {
    const { who, task } = findAssignment(said.text, talk.speakers, false);
    const newOwner =
      typeof who === 'object' ? who.name : who === 'speaker' && task ? said.turn.speaker : undefined;
    if (newOwner && newOwner !== owner) {
      if (owner) text = text.replace(owner, () => newOwner);
      slots.owner = newOwner;
    }
  }
  if (Object.keys(slots).length === 0) return undefined;
  const kept = Object.fromEntries(
    Object.entries({ owner, due, amount, unit }).filter(([, value]) => value !== undefined),
  );
  return {
    kind,
    text,
    ...kept,
    ...slots,
    evidence: said.evidence,
    confidence: Math.min(said.confidence, fact.confidence),
  };
}

/** "Actually, make it Thursday." Returns false when no earlier fact fits. */
export async function correct(talk: Conversation, said: Said, known?: Entry): Promise<boolean> {
  const { ledger } = talk;
  const words = topicWords(said.text);
  const shared = (entry: Entry): number => countShared(words, entry.topic.words);
  const targets = known
    ? [known]
    : ledger
        .open('action', 'decision', 'date', 'figure')
        .filter((entry) => shared(entry) > 0 || ledger.now - entry.heardAt <= FRESH)
        .sort((a, b) => shared(b) - shared(a) || b.heardAt - a.heardAt);
  for (const target of targets) {
    const claim = amended(talk, said, target);
    if (!claim) continue;
    said.entries.push(ledger.add(claim, target.topic, target));
    return true;
  }
  const [target] = targets;
  // "Scratch that" in the middle of a turn only announces the correction that follows it.
  const endsTurn = said.turn.text.trimEnd().endsWith(said.evidence.at(-1)!.quote);
  if (
    !target ||
    !(CANCELS.test(said.text) || /\bwon't \w+ (?:it|that|them)\b/i.test(said.text)) ||
    (!endsTurn && shared(target) === 0)
  )
    return false;
  const text = `Dropped: ${target.fact.text}`;
  const claim: Claim = { kind: 'decision', text, evidence: said.evidence, confidence: said.confidence };
  said.entries.push(ledger.add(claim, await talk.topicOf(text, said), target));
  return true;
}
