import type { NoteLine, Notes } from '../../contract/facts';
import type { Meeting } from '../../contract/meeting';
import type { Ask } from '../../llm/host';
import type { FactBook } from '../book';
import { checkEvidence } from '../evidence';
import { assembleNotes, stands, weightOf } from '../notes';
import { countShared, topicWords } from '../words';
import { isGrounded } from './grounding';
import { notesReply, notesRequest } from './prompts';

/** As many as fit a small model's context. */
const MAX_FACTS = 40;

/** The model summarises the checked facts, never the raw speech, so a long meeting takes one request. */
export async function writeSummary(ask: Ask, book: FactBook): Promise<Notes | undefined> {
  const standing = book.all().filter(stands);
  const chosen = new Set(standing.toSorted((a, b) => weightOf(b) - weightOf(a)).slice(0, MAX_FACTS));
  const facts = standing.filter((fact) => chosen.has(fact));
  const reply = facts.length > 0 ? await ask(notesRequest(facts), notesReply) : undefined;
  if (!reply) return undefined;
  const summary = reply.summary.flatMap(({ text, facts: numbers }) => {
    const cited = [...new Set(numbers)].flatMap((number) => facts[number - 1] ?? []);
    const evidence = cited.flatMap((fact) => fact.evidence);
    const source = [
      ...cited.flatMap((fact) => [fact.text, fact.owner]),
      ...evidence.map(({ quote }) => quote),
    ];
    return (isGrounded(text, source.join('\n')) && checkEvidence({ text, evidence }, book.textOf)) || [];
  });
  const titleWords = topicWords(
    reply.title.replace(/\b(?:meeting|notes|update|review|planning|discussion)\b/gi, ''),
  );
  const said = countShared(titleWords, topicWords(facts.map(({ text }) => text).join('\n')));
  const title = said > 0 && said >= titleWords.size / 2 ? reply.title : null;
  return summary.length > 0 ? { title, summary, source: 'llm' } : undefined;
}

/** A model's notes, less the lines whose facts were since dismissed or superseded. */
export function currentNotes(meeting: Meeting, written: Notes | undefined): Notes {
  const assembled = assembleNotes(meeting);
  const quotes = new Set(
    meeting.facts.filter(stands).flatMap(({ evidence }) => evidence.map(({ quote }) => quote)),
  );
  const holds = (line: NoteLine): boolean => line.evidence.every(({ quote }) => quotes.has(quote));
  const summary = written?.summary.filter(holds) ?? [];
  return summary.length > 0
    ? { title: written!.title ?? assembled.title, summary, source: 'llm' }
    : assembled;
}
