import type { Fact, FactKind, NoteLine, Notes } from '../contract/facts';
import type { Meeting } from '../contract/meeting';
import { nounPhrases } from './references';
import { countShared, topicWords } from './words';

/** How many lines of each kind a summary has at most, in the order shown. */
const LINES: [FactKind, number][] = [
  ['decision', 4],
  ['action', 4],
  ['date', 2],
  ['figure', 2],
  ['question', 2],
];
const WEIGHT: Record<FactKind, number> = {
  decision: 3,
  date: 2,
  action: 1.5,
  question: 1,
  figure: 1,
  statement: 0.5,
};
const TITLE_TOPICS = 3;

export function stands({ kind, status }: Fact): boolean {
  return status === 'open' || (status === 'done' && kind === 'action');
}

export function weightOf({ kind, confidence }: Fact): number {
  return WEIGHT[kind] * confidence;
}

function lineOf({ kind, text, owner, status, evidence }: Fact): NoteLine {
  const label = {
    decision: 'Decided',
    action: status === 'done' ? 'Done' : (owner ?? 'To do'),
    question: 'Open',
  }[kind as string];
  return { text: label ? `${label}: ${text}` : text, evidence };
}

/** Names the things that the weightiest facts are about and the meeting kept coming back to. */
function titleOf(facts: Fact[], { segments }: Pick<Meeting, 'segments'>): string | null {
  const mentions = new Map<string, number>();
  for (const word of segments.flatMap(({ text }) => [...topicWords(text)]))
    mentions.set(word, (mentions.get(word) ?? 0) + 1);
  const candidates = facts.flatMap((fact) =>
    nounPhrases(fact.text).map((phrase) => {
      const words = topicWords(phrase);
      const spoken = Math.min(...[...words].map((word) => mentions.get(word) ?? 1));
      return {
        name: phrase.replace(/^the /, ''),
        words,
        score: weightOf(fact) * Math.sqrt(spoken * words.size),
      };
    }),
  );
  const chosen: typeof candidates = [];
  for (const candidate of candidates.sort((a, b) => b.score - a.score)) {
    if (
      chosen.length < TITLE_TOPICS &&
      chosen.every(({ words }) => countShared(words, candidate.words) === 0)
    )
      chosen.push(candidate);
  }
  const title = new Intl.ListFormat('en-GB').format(chosen.map(({ name }) => name));
  return title ? title.charAt(0).toUpperCase() + title.slice(1) : null;
}

/** A title and a summary with no language model. Each line is a fact that still stands, with its evidence. */
export function assembleNotes(meeting: Pick<Meeting, 'segments' | 'facts'>): Notes {
  const standing = meeting.facts.filter(stands);
  const best = (kind: FactKind, count: number): Fact[] => {
    const ofKind = standing.filter((fact) => fact.kind === kind);
    const surest = ofKind.toSorted((a, b) => b.confidence - a.confidence).slice(0, count);
    return ofKind.filter((fact) => surest.includes(fact));
  };
  const facts = LINES.flatMap(([kind, count]) => best(kind, count));
  const summary = [...facts, ...best('statement', Math.max(0, 5 - facts.length))].map(lineOf);
  return { title: titleOf(standing, meeting), summary, source: 'instant' };
}
