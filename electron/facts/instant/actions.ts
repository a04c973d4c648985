import { withoutDates } from '../describe';
import { findDue } from '../slots/dates';
import { findAssignment } from '../slots/owner';
import { countShared, topicWords } from '../words';
import type { Conversation } from './conversation';
import { correct } from './corrections';
import { likeness, type Claim, type Entry } from './ledger';
import { mayReplyTo, type Said } from './said';

const VOLUNTEERS = /\b(?:I'll|I can|I will|me|mine)\b/;
/** Verbs that say nothing without what was spoken of before, as in "I'll find out". */
const BARE_VERBS = /\b(?:find|check|ask|chase|confirm|follow|dig|answer|fix)\b/gi;

const actionOf = (said: Said | undefined): Entry | undefined =>
  said?.entries.find(({ fact }) => fact.kind === 'action');

/** Whether the sentence asks for something, as opposed to promising it. */
function asks(talk: Conversation, said: Said): boolean {
  return said.act === 'request' || findAssignment(said.text, talk.speakers, false).who === 'listener';
}

/** A task put to the one who now speaks, or to anyone, that has had no yes or no. */
function awaitedTask(talk: Conversation, said: Said): { asked: Said; entry: Entry } | undefined {
  const asked = talk.last(said, ['request', 'commit'], 2);
  const entry = actionOf(asked);
  if (!asked || !entry || asked.settled || !mayReplyTo(said, asked)) return undefined;
  const { owner } = entry.fact;
  const { speaker } = said.turn;
  // A name that no speaker has may be this speaker's, spelled another way.
  const mayBeOwner = !owner || !speaker || owner === speaker || !talk.speakers.has(owner);
  const unclaimed = !owner && findAssignment(asked.text, talk.speakers, false).who === 'nobody';
  const awaited = asks(talk, asked)
    ? mayBeOwner
    : owner === speaker || (unclaimed && VOLUNTEERS.test(said.text));
  return awaited ? { asked, entry } : undefined;
}

/** "Sure." Returns false when no task was waiting for it. */
export async function acceptTask(talk: Conversation, said: Said): Promise<boolean> {
  const awaited = awaitedTask(talk, said);
  const refused = actionOf(talk.last(said, ['request'], 3))?.withdrawn;
  if (!awaited && !(refused && VOLUNTEERS.test(said.text))) return false;
  const due = findDue(said.text, said.day)?.day;
  if (!awaited || (due && due !== awaited.entry.fact.due)) await assign(talk, said);
  else talk.support(awaited.entry, { owner: said.turn.speaker ?? undefined }, said);
  if (awaited) awaited.asked.settled = true;
  return true;
}

/** "Sorry, I can't." */
export function refuseTask(talk: Conversation, said: Said): void {
  const awaited = awaitedTask(talk, said);
  if (!awaited || !(asks(talk, awaited.asked) || awaited.entry.fact.owner)) return;
  talk.retract(awaited.asked);
  awaited.asked.settled = true;
}

/** "I'll take it" after a request is that same task. Returns false when the sentence has a task of its own. */
async function takeUp(talk: Conversation, said: Said, claim: Claim, task: string): Promise<boolean> {
  const before = talk.recent.slice(0, 4).find(actionOf);
  const entry = actionOf(before);
  if (!before || !entry) return false;
  const { fact } = entry;
  const vague = talk.isVague(task);
  // "Send it" names no thing, so it may be the task before, or the next step after it.
  const named = topicWords(task.replace(/\p{L}+(?= (?:it|them|that|those|one)\b)/giu, ''));
  const sameWords =
    countShared(topicWords(task), entry.topic.words) >= Math.max(1, topicWords(task).size * 0.6);
  const replies = asks(talk, before) || before.turn.speaker !== (fact.owner ?? before.turn.speaker);
  if (!vague && !sameWords && !(named.size === 0 && (replies || talk.isVague(fact.text)))) return false;
  if (entry.withdrawn) {
    const due = claim.due ?? fact.due;
    const text = claim.due
      ? `${withoutDates(fact.text, said.day).replace(/(?: (?:by|on|before|the))* *\.$/, '')} (${findDue(said.text, said.day)?.text}).`
      : fact.text;
    await talk.record({ ...claim, text, ...(due && { due }) }, said);
    return true;
  }
  if (talk.recent.indexOf(before) > (vague ? 2 : 1) || fact.status !== 'open') return false;
  const otherOwner = claim.owner && fact.owner && claim.owner !== fact.owner;
  const otherDay = claim.due && fact.due && claim.due !== fact.due;
  if (otherOwner || otherDay) {
    const changes = vague || (otherOwner ? /\b(?:instead|actually)\b/i.test(said.text) : replies);
    return changes && correct(talk, said, entry);
  }
  talk.support(entry, claim, said);
  if (!vague && (talk.isVague(fact.text) || (before.turn === said.turn && claim.due)))
    talk.ledger.update(entry, { text: claim.text });
  before.settled = true;
  return true;
}

/** A promise or a request. */
export async function assign(talk: Conversation, said: Said): Promise<void> {
  const claim = talk.claimOf('action', said);
  if (said.act === 'agree' && !claim.owner && said.turn.speaker) claim.owner = said.turn.speaker;
  const withoutOwner = (text: string): string => text.replace(claim.owner ?? '', '');
  const task = withoutOwner(
    findAssignment(said.text, talk.speakers, said.act === 'request').task ?? said.text,
  );
  if (await takeUp(talk, said, claim, task)) return;
  const bare = talk.isVague(withoutOwner(claim.text).replace(BARE_VERBS, ''));
  await talk.record(bare ? talk.withSubject(claim) : claim, said);
}

/** "I've just sent the agenda" ticks the action that promised it. "Already done" answers a request. */
export async function reportDone(talk: Conversation, said: Said): Promise<void> {
  if (talk.isVague(said.text)) return refuseTask(talk, said);
  const topic = await talk.topicOf(said.text, said);
  const entry = talk.ledger.open('action').find((action) => {
    const { meaning, overlap } = likeness(topic, action.topic);
    const { owner } = action.fact;
    const sameTime = /\b(?:just|already|now)\b/i.test(said.text);
    return (
      sameTime &&
      meaning >= 0.6 &&
      overlap >= 0.5 &&
      (!owner || !said.turn.speaker || owner === said.turn.speaker)
    );
  });
  if (entry) talk.ledger.update(entry, { status: 'done' }, said.evidence);
}
