import type { Act } from '../../../models/facts/acts';
import type { FactKind } from '../../contract/facts';
import { describe, withoutDates, type Setting } from '../describe';
import { questionText, statementText } from '../wording';
import { topicWords } from '../words';
import type { Claim, Entry, Ledger, Topic } from './ledger';
import { findRelation } from './revisions';
import type { Said } from './said';

const REMEMBERED_SENTENCES = 8;
/** After this long a silence, a sentence is no reply to what came before. */
const REPLY_SECONDS = 45;

/** What the handlers of the acts share: the last few sentences, who is there, and the facts so far. */
export class Conversation {
  /** The latest first, without the sentence in hand. */
  recent: Said[] = [];
  readonly speakers = new Set<string>();

  constructor(readonly ledger: Ledger) {}

  remember(said: Said): void {
    this.recent = [said, ...this.recent].slice(0, REMEMBERED_SENTENCES);
  }

  /** The latest of the last `within` sentences that has one of these acts. */
  last(said: Said, acts: Act[], within: number): Said | undefined {
    return this.recent
      .slice(0, within)
      .find(({ act, turn }) => acts.includes(act) && said.turn.start - turn.end < REPLY_SECONDS);
  }

  settingOf(said: Said): Setting {
    const earlier = this.recent.slice(0, 3).map(({ text, entries }) => entries[0]?.fact.text ?? text);
    return {
      day: said.day,
      speaker: said.turn.speaker,
      speakers: this.speakers,
      earlier,
      isRequest: said.act === 'request',
      near: this.recent
        .flatMap(({ entries }) => entries)
        .find(({ fact }) => fact.kind !== 'action' && fact.due)?.fact.due,
    };
  }

  claimOf(kind: FactKind, said: Said): Claim {
    return {
      ...describe(kind, said.text, this.settingOf(said)),
      evidence: said.evidence,
      confidence: said.confidence,
    };
  }

  /** Whether the text names nothing of its own, as in "I'll do it on Friday" or "Good, that's agreed". */
  isVague(text: string): boolean {
    const names = topicWords([...this.speakers].join(' '));
    return [...topicWords(text)].every((word) => names.has(word));
  }

  /** Adds what was being spoken of to a claim that would not read well alone. */
  withSubject(claim: Claim): Claim {
    const subject = this.recent.slice(0, 4).find(({ text, act }) => act !== 'unsure' && !this.isVague(text));
    if (!subject) return claim;
    const words = subject.text.endsWith('?') ? questionText(subject.text) : statementText(subject.text);
    return { ...claim, text: `${claim.text.slice(0, -1)}: ${words}` };
  }

  topicOf(text: string, said: Said): Promise<Topic> {
    return this.ledger.topicOf(withoutDates(text, said.day));
  }

  /** Adds a claim to the facts: as a new one, as more evidence for an old one, or in place of an old one. */
  async record(claim: Claim, said: Said): Promise<Entry> {
    const topic = await this.topicOf(claim.text, said);
    const relation = findRelation(this.ledger, claim, topic, said.text);
    if (relation?.type === 'repeats') return this.support(relation.entry, claim, said);
    const { owner, due } =
      relation?.entry.fact.kind === 'action' && claim.kind === 'action'
        ? relation.entry.fact
        : ({} as Partial<Claim>);
    const entry = this.ledger.add(
      { ...(owner && { owner }), ...(due && { due }), ...claim },
      topic,
      relation?.entry,
    );
    said.entries.push(entry);
    return entry;
  }

  /** Adds a sentence to a fact's evidence, with any slot that the fact lacked. */
  support(entry: Entry, { owner, due }: Partial<Claim>, said: Said): Entry {
    const { fact } = entry;
    const confidence =
      Math.round(100 * (fact.confidence + (1 - fact.confidence) * said.confidence * 0.5)) / 100;
    const slots = { ...(owner && !fact.owner && { owner }), ...(due && !fact.due && { due }) };
    this.ledger.update(entry, { ...slots, confidence }, said.evidence);
    said.entries.push(entry);
    return entry;
  }

  /** Takes back the facts that this sentence was the first to state. */
  retract(said: Said): void {
    for (const entry of said.entries) {
      if (entry.fact.evidence[0] === said.evidence[0] && !entry.withdrawn) this.ledger.withdraw(entry);
    }
  }
}
