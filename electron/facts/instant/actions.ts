import { findDue } from '../slots/dates';
import { findAssignment } from '../slots/owner';
import { asSentence, withoutOpeners } from '../wording';
import { countShared, topicWords } from '../words';
import type { Conversation } from './conversation';
import { correct } from './corrections';
import { likeness, type Entry } from './ledger';
import { mayReplyTo, type Said } from './said';

const actionOf = (said: Said | undefined): Entry | undefined =>
  said?.entries.find(({ fact }) => fact.kind === 'action');

/** A task put to someone that has had no yes or no. */
function awaitedTask(talk: Conversation, said: Said, within: number): Said | undefined {
  const asked = talk.last(said, ['request', 'commit'], within);
  const entry = actionOf(asked);
  if (!asked || !entry || asked.settled || !mayReplyTo(said, asked)) return undefined;
  const { owner } = entry.fact;
  const { speaker } = said.turn;
  if (asked.act === 'request')
    return !owner || !speaker || owner === speaker || !talk.speakers.has(owner) ? asked : undefined;
  if (owner) return owner === speaker ? asked : undefined;
  return findAssignment(asked.text, talk.speakers, false).who === 'speaker' ? undefined : asked;
}

/** "Sure." Returns false when no task was waiting for it. */
export function acceptTask(talk: Conversation, said: Said): boolean {
  const asked = awaitedTask(talk, said, 2);
  if (!asked) return false;
  const entry = actionOf(asked)!;
  const takesIt = asked.act === 'request' || /\b(?:I|me)\b/.test(said.text);
  if (!takesIt && !entry.fact.owner) return false;
  talk.support(
    entry,
    { owner: said.turn.speaker ?? undefined, due: findDue(said.text, said.day)?.day },
    said,
  );
  asked.settled = true;
  return true;
}

/** "Sorry, I can't." */
export function refuseTask(talk: Conversation, said: Said): void {
  const asked = awaitedTask(talk, said, 2);
  if (!asked || (asked.act !== 'request' && !actionOf(asked)!.fact.owner)) return;
  talk.retract(asked);
  asked.settled = true;
}

/** A promise or a request. One that names no task of its own takes up the task just spoken of. */
export async function assign(talk: Conversation, said: Said): Promise<void> {
  const claim = talk.claimOf('action', said);
  const { task = said.text } = findAssignment(said.text, talk.speakers, said.act === 'request');
  const ownWords = topicWords(
    task.replace(/\b\p{L}+(?= (?:it|them|that|those|one)\b)/giu, '').replace(claim.owner ?? '', ''),
  );
  const vague = talk.isVague(task.replace(claim.owner ?? '', ''));
  const before = talk.recent.slice(0, 4).find((earlier) => actionOf(earlier));
  const entry = actionOf(before);

  if (before && entry) {
    const refersBack =
      ownWords.size === 0 || countShared(ownWords, entry.topic.words) >= Math.max(1, ownWords.size * 0.6);
    const { fact } = entry;
    if (entry.withdrawn && refersBack) {
      const due = claim.due ?? fact.due;
      await talk.record({ ...claim, text: claim.due ? claim.text : fact.text, ...(due && { due }) }, said);
      return;
    }
    const otherOwner = claim.owner && fact.owner && claim.owner !== fact.owner;
    const otherDay = claim.due && fact.due && claim.due !== fact.due;
    const adjacent = talk.recent.indexOf(before) <= (vague ? 2 : 1);
    const answers =
      before.act === 'request' ||
      !fact.owner ||
      before.turn.speaker !== fact.owner ||
      before.turn === said.turn;
    if (refersBack && adjacent && fact.status === 'open') {
      if (!otherOwner && !otherDay && (answers || vague)) {
        talk.support(entry, claim, said);
        if (talk.isVague(fact.text) && !vague) talk.ledger.update(entry, { text: claim.text });
        before.settled = true;
        return;
      }
      const changes =
        vague || (otherOwner ? /\b(?:instead|actually)\b/i.test(said.text) : before.act === 'request');
      if (changes && (await correct(talk, said, entry))) return;
    }
  }
  const subject =
    talk.isVague(claim.text.replace(claim.owner ?? '', '')) ||
    /^(?:find out|check|ask|look into)\W*$/i.test(task)
      ? talk.recent.slice(0, 3).find(({ text, act }) => act !== 'unsure' && !talk.isVague(text))
      : undefined;
  const text = subject
    ? `${claim.text.slice(0, -1)}: ${asSentence(withoutOpeners(subject.text), subject.text.endsWith('?') ? '?' : '.')}`
    : claim.text;
  await talk.record({ ...claim, text }, said);
}

/** "I've just sent the agenda" ticks the action that promised it. */
export async function reportDone(talk: Conversation, said: Said): Promise<void> {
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
