import { describe } from '../describe';
import { agreedText } from '../wording';
import { countShared, topicWords } from '../words';
import type { Conversation } from './conversation';
import { correct } from './corrections';
import { mayReplyTo, type Said } from './said';

/** The latest proposal that says what it proposes: "All in favour?" only calls the vote. */
function standingProposal(talk: Conversation, said: Said, within: number): Said | undefined {
  const latest = talk.last(said, ['propose'], within);
  if (!latest || latest.settled) return undefined;
  if (!talk.isVague(latest.text) || /\d|day\b/.test(latest.text)) return latest;
  return talk.recent.find(({ act, text, settled }) => act === 'propose' && !settled && !talk.isVague(text));
}

async function adopt(talk: Conversation, proposal: Said, said: Said): Promise<void> {
  const description = describe('decision', agreedText(proposal.text), {
    ...talk.settingOf(proposal),
    earlier: talk.recent
      .slice(talk.recent.indexOf(proposal) + 1)
      .slice(0, 3)
      .map(({ text }) => text),
  });
  const evidence = [...proposal.evidence, ...said.evidence];
  const confidence = Math.sqrt(proposal.confidence * said.confidence);
  proposal.settled = true;
  await talk.record({ ...description, evidence, confidence }, { ...said, text: proposal.text });
}

/** "Good idea." */
export async function acceptProposal(talk: Conversation, said: Said): Promise<void> {
  const proposal = standingProposal(talk, said, 2);
  // A second puts a motion to the vote, and does not carry it.
  if (proposal && mayReplyTo(said, proposal) && !/\bsecond(?:ed)?\b/i.test(said.text))
    await adopt(talk, proposal, said);
}

/** "No, too expensive." */
export function refuseProposal(talk: Conversation, said: Said): void {
  const proposal = standingProposal(talk, said, 2);
  if (proposal) proposal.settled = true;
}

export async function decide(talk: Conversation, said: Said): Promise<void> {
  const claim = talk.claimOf('decision', said);
  const vague =
    talk.isVague(said.text.replace(/\b(?:carries|votes?|hands?|way|against|everyone|done|\d+)\b/gi, '')) &&
    !claim.unit;
  const before = talk.recent
    .slice(0, 3)
    .find(({ entries }) => entries.some(({ fact }) => fact.kind === 'decision'));
  const made = before?.entries.find(({ fact }) => fact.kind === 'decision' && fact.status === 'open');
  const proposal = standingProposal(talk, said, 5);
  if (vague && claim.due && !proposal && (await correct(talk, said))) return;
  if (made && !proposal && (!claim.due || claim.due === made.fact.due)) {
    const confirms = before!.act === 'agree' && countShared(topicWords(claim.text), made.topic.words) > 0;
    if (vague || confirms || (before!.turn === said.turn && talk.isVague(made.fact.text))) {
      talk.support(made, claim, said);
      if (!vague) talk.ledger.update(made, { text: claim.text });
      return;
    }
  }
  if (vague && proposal && !/\b(?:not|no)\b(?!,| one| objection)|n't\b/i.test(said.text))
    return adopt(talk, proposal, said);
  if (proposal) proposal.settled = true;
  await talk.record(talk.isVague(claim.text) ? talk.withSubject(claim) : claim, said);
}
