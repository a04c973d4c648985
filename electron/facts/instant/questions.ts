import type { Act } from '../../../models/facts/acts';
import { findDue } from '../slots/dates';
import { withoutOpeners } from '../wording';
import { wordCount } from '../words';
import type { Conversation } from './conversation';
import { likeness } from './ledger';
import { mayReplyTo, type Said } from './said';

const INFORMS: Act[] = ['state', 'figure', 'date', 'decide', 'done'];
const YES_OR_NO =
  /^(?:yes|yeah|yep|no|nope|it (?:is|does|has)|they (?:are|do|did|have))\b(?! (?:idea|clue|one|word))/i;
const ELLIPTICAL =
  /^(?:(?:it|they|he|she|that's(?! all| it| everything)|about|around|roughly|only|just|in|on|at|by|because)\b|\W?\d)/i;
const PUTS_OFF =
  /\b(?:move on|thanks?|bye|later|next|park|offline|question|find out|check|ask|not yet|don't know|no idea|not sure|unclear|waiting|depends|that(?:'s| is) (?:all|it|everything)|wrap\w* up|see you|out of time|anything else)\b/i;

export async function raiseQuestion(talk: Conversation, said: Said): Promise<void> {
  if (!talk.isVague(said.text)) await talk.record(talk.claimOf('question', said), said);
}

/** "Who's going to order the cake?" "I will." The question was a task looking for an owner. */
export async function answerByVolunteering(talk: Conversation, said: Said): Promise<boolean> {
  const asked = talk.last(said, ['ask'], 1);
  const task = asked && /^who(?:'s| is| will)(?: going to)? (.+)\?$/i.exec(withoutOpeners(asked.text))?.[1];
  if (!asked || !task || !/\b(?:I|me)\b/i.test(said.text) || !talk.isVague(said.text)) return false;
  talk.retract(asked);
  const promise = {
    ...said,
    text: `I'll ${task.replace(/^(?=\w+ing\b)/, 'take care of ')}.`,
    evidence: [...asked.evidence, ...said.evidence],
  };
  const due = findDue(said.text, said.day)?.day;
  await talk.record({ ...talk.claimOf('action', promise), ...(due && { due }) }, promise);
  return true;
}

/** "No idea" shows that a doubtful question was a real one. */
export async function leaveUnanswered(talk: Conversation, said: Said): Promise<void> {
  const asked = talk.last(said, ['none', 'propose'], 1);
  if (!asked?.text.endsWith('?') || asked.acts.ask + asked.acts.wonder < 0.15) return;
  Object.assign(asked, { act: 'ask', confidence: said.confidence * 0.8 });
  await raiseQuestion(talk, asked);
}

/** Closes the question that this sentence answers. Returns the question if it was asked just before. */
export async function answerQuestions(talk: Conversation, said: Said): Promise<Said | undefined> {
  const questions = talk.ledger.open('question');
  const informs = INFORMS.includes(said.act);
  const couldAnswer = informs || ['agree', 'refuse', 'none', 'correct'].includes(said.act);
  if (
    questions.length === 0 ||
    !couldAnswer ||
    PUTS_OFF.test(said.text.replace(/\bnext (?=\w+day|week|month|year)/i, ''))
  )
    return undefined;

  const asked =
    talk.last(said, ['ask', 'wonder'], 1) ??
    (talk.recent[0]?.turn === said.turn && talk.recent[0].act === 'none'
      ? talk.last(said, ['ask', 'wonder'], 2)
      : undefined);
  const direct =
    asked && mayReplyTo(said, asked) ? asked.entries.find((entry) => questions.includes(entry)) : undefined;
  if (!direct && !informs && said.act !== 'none' && said.act !== 'agree') return undefined;
  const topic = await talk.topicOf(said.text, said);
  if (asked && direct) {
    const { meaning, sharedWords } = likeness(topic, direct.topic);
    const isQuestion = direct.fact.text.endsWith('?');
    // To "Does anyone know…?", a bare no means that nobody does.
    if (asked.act === 'wonder' && /^(?:no|nope|not)\b/i.test(said.text) && !informs) return undefined;
    const short = wordCount(said.text) <= 5 && !talk.isVague(said.text);
    const replies =
      isQuestion &&
      (YES_OR_NO.test(said.text) || (ELLIPTICAL.test(said.text) && (informs || asked.act === 'ask')));
    const routine = asked.act === 'ask' && (short || meaning >= (informs ? 0.2 : 0.35) || sharedWords > 0);
    if (replies || routine || (informs && meaning >= 0.45)) {
      // A plain question that is answered at once was never open.
      if (asked.act === 'ask') talk.retract(asked);
      else talk.ledger.update(direct, { status: 'done' }, said.evidence);
      return asked;
    }
  }
  const answered = questions
    .map((entry) => ({ entry, ...likeness(topic, entry.topic) }))
    .filter(({ entry }) => entry.fact.evidence.at(-1)!.segment !== said.turn.id)
    .filter(({ meaning, sharedWords, overlap }) =>
      informs
        ? meaning >= 0.5 && (sharedWords >= 2 || overlap >= 0.5)
        : meaning >= 0.6 && sharedWords >= 2 && said.acts.state > 0.1,
    )
    .sort((a, b) => b.meaning - a.meaning)[0];
  if (answered) talk.ledger.update(answered.entry, { status: 'done' }, said.evidence);
  return undefined;
}
