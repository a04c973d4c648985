import type { Evidence, Fact } from '../contract/facts';
import { statementText, tidy } from '../facts/wording';
import { topicWords } from '../facts/words';
import { sentencesOf } from '../search/meaning-index';
import type { Line, MeetingName } from '../store/search';
import { stemsOf } from './lexicon';

/** What is worked out once for each sentence of a line. */
export interface Wording {
  /** As the line has it. */
  quote: string;
  /** Without hesitations, and with numbers in digits. */
  text: string;
  /** As an answer gives it. */
  shown: string;
  stems: string[];
  /** The capitalised words within it. */
  names: string[];
  topicCount: number;
  role: 'asks' | 'announces' | 'does-not-know' | 'states';
  vector?: Int8Array;
}

export interface Sentence extends Wording {
  line: Line;
  /** Its place among all the meeting's sentences. */
  at: number;
  /** Counts the changes of speaker. Where speakers are unknown, each line is a turn. */
  turn: number;
}

/** One thing that could be an answer: a fact that stands, or a sentence that no fact quotes. */
export interface Passage {
  meeting: MeetingName;
  fact?: Fact;
  text: string;
  /** The first is the one that says it. */
  sentences: Sentence[];
  /** What it replaced. Those words still name its topic, and are never shown. */
  replaced: Sentence[];
  /** The question that it replies to. */
  asked?: Sentence;
  /** The announcement of the topic that it falls under. */
  heading?: Sentence;
  evidence: Evidence[];
  /** It asks, announces a topic, or says that nobody knows. */
  open: boolean;
}

export interface Reading {
  meeting: MeetingName;
  sentences: Sentence[];
  passages: Passage[];
  people: string[];
  /** Every stem, and every capitalised word. */
  said: Set<string>;
  names: Set<string>;
}

const DOES_NOT_KNOW =
  /\b(?:no idea|not sure|(?:don't|do not|doesn't) (?:\w+ )?know|nobody knows|no clue|unclear|not clear|good question|great question|have to (?:ask|check)|search me)\b/i;
const ASKS = /\?["”]?$|^(?:who|what|when|where|why|how) (?:is|are|do|does|did|will|much|many)\b[^,]*$/i;

const ANNOUNCES =
  /^(?:(?:okay|ok|right|so|and|alright),? )*(?:(?:(?:the )?(?:first|second|third|next|last|final) (?:item|thing|topic|point|up)(?: on the agenda)?(?: is|[,:])|(?:let's|can we) (?:talk about|discuss|move on to|turn to|start with)|moving on(?: to|,)|on to) [^,\d]+|(?:okay|right|now|next|first|finally|lastly)[,:] (?:the |our )?[a-z]+(?: [a-z]+)?[.!]?)$/i;
/** An announced topic holds for this many sentences. */
const TOPIC_REACH = 7;
/** In a line of more, which may be a whole transcript, quotes are looked up and not searched for. */
const LONG_LINE_SENTENCES = 100;

export function wordingsOf(text: string): Wording[] {
  return sentencesOf(text).map((quote) => {
    const tidied = tidy(quote);
    const topicCount = topicWords(tidied).size;
    const announces = topicCount > 0 && topicCount <= 3 && ANNOUNCES.test(tidied);
    const role = ASKS.test(tidied)
      ? 'asks'
      : announces
        ? 'announces'
        : DOES_NOT_KNOW.test(tidied)
          ? 'does-not-know'
          : 'states';
    const shown = role === 'asks' ? tidied : statementText(tidied);
    const names = tidied.match(/(?<=\w,? )\p{Lu}\p{L}{2,}/gu) ?? [];
    return { quote, text: tidied, shown, stems: stemsOf(tidied), names, topicCount, role, vector: undefined };
  });
}

export function evidenceOf({ line, quote }: Sentence): Evidence {
  return { segment: line.id, quote };
}

/** The question just before, if this is how another speaker starts to reply to it. */
function questionBefore(sentences: Sentence[], { at, line }: Sentence): Sentence | undefined {
  const previous = sentences[at - 1];
  if (!previous) return undefined;
  if (previous.role === 'asks') return previous;
  // "Yes. It's on Friday." replies with its second sentence.
  const earlier = sentences[at - 2];
  return earlier && previous.line === line && previous.topicCount === 0 && earlier.role === 'asks'
    ? earlier
    : undefined;
}

export function readingOf(
  meeting: MeetingName,
  lines: { line: Line; wordings: Wording[] }[],
  facts: Fact[],
): Reading {
  const sentences: Sentence[] = [];
  const byLine = new Map<string, Sentence[]>();
  const inLongLines = new Map<string, Sentence>();
  let turn = 0;
  for (const [at, { line, wordings }] of lines.entries()) {
    if (!line.speaker || line.speaker !== lines[at - 1]?.line.speaker) turn++;
    // Field by field, because a spread of thousands costs a question several milliseconds.
    const own = wordings.map(({ quote, text, shown, stems, names, topicCount, role, vector }, index) => {
      return {
        quote,
        text,
        shown,
        stems,
        names,
        topicCount,
        role,
        vector,
        line,
        turn,
        at: sentences.length + index,
      };
    });
    byLine.set(line.id, own);
    for (const sentence of own) {
      sentences.push(sentence);
      if (own.length > LONG_LINE_SENTENCES) inLongLines.set(`${line.id} ${sentence.quote}`, sentence);
    }
  }
  const quotedBy = (evidence: Evidence[]): Sentence[] =>
    evidence.flatMap(({ segment, quote }) => {
      const exact = inLongLines.get(`${segment} ${quote}`);
      if (exact) return exact;
      const own = byLine.get(segment) ?? [];
      const overlapping = own.filter(
        (sentence) => quote.includes(sentence.quote) || sentence.quote.includes(quote),
      );
      return overlapping.length > 0 ? overlapping : own;
    });
  const headingOf = ({ at }: Sentence): Sentence | undefined =>
    sentences.slice(Math.max(0, at - TOPIC_REACH), at).findLast(({ role }) => role === 'announces');
  const plain = (sentence: Sentence, asked = questionBefore(sentences, sentence)): Passage => {
    return {
      meeting,
      fact: undefined,
      text: sentence.shown,
      sentences: [sentence],
      replaced: [],
      asked,
      heading: headingOf(sentence),
      evidence: [evidenceOf(sentence)],
      open: sentence.role !== 'states',
    };
  };

  const byId = new Map(facts.map((fact) => [fact.id, fact]));
  const taken = new Set<Sentence>();
  const passages: Passage[] = [];
  for (const fact of facts.filter(({ status }) => status !== 'dismissed')) {
    const own = quotedBy(fact.evidence);
    const [first] = own;
    if (!first) continue;
    if (fact.kind === 'question' && fact.status === 'done') {
      if (own.length > 1) passages.push(plain(own.at(-1)!, first));
      continue;
    }
    for (const sentence of own) taken.add(sentence);
    if (fact.status === 'superseded') continue;
    const earlier = new Set<Fact>();
    for (
      let old = byId.get(fact.supersedes ?? '');
      old && !earlier.has(old);
      old = byId.get(old.supersedes ?? '')
    )
      earlier.add(old);
    passages.push({
      meeting,
      fact,
      // A user's wording may have no full stop, and sentences are spoken in a row.
      text: /[.!?…。？！]["”)]?$/.test(fact.text) ? fact.text : `${fact.text}.`,
      sentences: own,
      replaced: [...earlier].flatMap(({ evidence }) => quotedBy(evidence)),
      asked: questionBefore(sentences, first),
      heading: headingOf(first),
      evidence: fact.evidence,
      open: fact.kind === 'question',
    });
  }
  const isStale = ({ fact, sentences: [first] }: Passage): boolean => !fact && taken.has(first!);
  const all = [...passages, ...sentences.map((sentence) => plain(sentence))].filter(
    (passage) => !isStale(passage),
  );
  const people = [...lines.map(({ line }) => line.speaker), ...facts.map(({ owner }) => owner)];
  const [said, names] = [new Set<string>(), new Set<string>()];
  for (const sentence of sentences) {
    for (const stem of sentence.stems) said.add(stem);
    for (const name of sentence.names) names.add(name);
  }
  return {
    meeting,
    said,
    names,
    sentences,
    passages: all.sort((a, b) => a.sentences[0]!.at - b.sentences[0]!.at),
    people: [...new Set(people)].filter((name) => typeof name === 'string'),
  };
}
