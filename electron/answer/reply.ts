import type { Evidence } from '../contract/facts';
import { LanguageGate } from '../facts/language';
import { MONTH } from '../facts/slots/calendar';
import { asSentence } from '../facts/wording';
import { isFunctionWord } from '../facts/words';
import { isAboutSpeaker, REASON } from './fit';
import { evidenceOf, type Passage, type Reading } from './passages';
import type { Query } from './question';
import type { Ranked } from './rank';

/** An answer before its quotes are given their times and speakers. */
export interface Reply {
  text: string;
  found: boolean;
  /** No language model need second-guess it. */
  sure: boolean;
  passages: Passage[];
}

const MIN_STRENGTH = 0.62;
const SURE_STRENGTH = 1;
const DAY_NAME = new Intl.DateTimeFormat('en-GB', {
  weekday: 'long',
  day: 'numeric',
  month: 'long',
  timeZone: 'UTC',
});

export function spokenDay(day: string): string {
  return DAY_NAME.format(new Date(day)).replace(',', '');
}

export function notSaid(library: boolean): Reply {
  return {
    text: library ? 'The meetings do not say.' : 'The meeting does not say.',
    found: false,
    sure: false,
    passages: [],
  };
}

/** A channel's speakers are "You" and "Them". */
function asSubject(name: string | null): string {
  return name === 'Them' ? 'They' : (name ?? 'Someone');
}

function names(text: string, person: string): boolean {
  return ` ${text.replace(/[.,:;?!]|'(?:s|ll)\b/g, ' ')} `.includes(` ${person} `);
}

/** The extractor words a task as an order, "Book the hall.", unless the sentence had no such shape. */
function isOrder(text: string, owner: string): boolean {
  const [first = '', second = ''] = text.split(' ');
  if (
    names(text, owner) ||
    /^(?:is|are|was|has|have|will|needs?)$/.test(second) ||
    /(?:'\w+|[aeiou]\w*ing|[^s]s)$/i.test(first)
  )
    return false;
  return (
    !isFunctionWord(first) ||
    /^(?:do|get|go|have|make|take|put|give|look|sort|try|keep|call|see|let|handle|deal|plan|be)$/i.test(first)
  );
}

/** A passage as a sentence that can be heard by itself. */
export function sentenceOf(passage: Passage): string {
  const { fact, text, asked, sentences } = passage;
  const { line, topicCount } = sentences[0]!;
  if (fact?.kind === 'action' && fact.owner) {
    const { owner } = fact;
    const done = fact.status === 'done' ? ' That is done.' : '';
    if (!new LanguageGate().admits({ text })) return `${owner}: ${text}`;
    if (isOrder(text, owner))
      return `${asSubject(owner)} will ${text.charAt(0).toLowerCase()}${text.slice(1)}${done}`;
    return `${names(text, owner) ? text : `That is for ${/^(?:You|Them)$/.test(owner) ? owner.toLowerCase() : owner}: ${text}`}${done}`;
  }
  if (fact && !(asked && topicCount <= 1) && !/\b(?:I|me|my)\b/.test(text)) return text;
  const said = `${asSubject(line.speaker)} said: “${asked && topicCount === 0 ? asSentence(sentences[0]!.text) : text}”`;
  if (asked && topicCount <= 2) return `Asked “${asked.text}”, ${line.speaker ? said : `s${said.slice(1)}`}`;
  return line.speaker || isAboutSpeaker(passage) ? said : text;
}

/** The reason is often the sentence beside the one that names the topic. */
function withReason(passage: Passage, { passages, sentences }: Reading): Passage[] {
  const first = passage.sentences[0]!;
  if (
    passage.sentences.some(
      ({ text }) =>
        REASON.test(text.replace(/\bsince the\b/, '')) || /, (?!and|but)\w+(?:'\w+| is| are| was)/.test(text),
    )
  )
    return [passage];
  const explains = (at: number): boolean =>
    Math.abs(at - first.at) === 1
      ? sentences[at]?.line === first.line || REASON.test(sentences[at]?.text ?? '')
      : /\b(?:because|due to|caused|reason|it's the)\b/i.test(sentences[at]?.text ?? '');
  const beside = [1, -1, 2, 3, 4]
    .map((step) => first.at + step)
    .filter(explains)
    .sort((a, b) => Number(REASON.test(sentences[b]!.text)) - Number(REASON.test(sentences[a]!.text)))
    .flatMap(
      (at) =>
        passages.find(
          (other) => other.sentences[0]!.at === at && !other.open && other.sentences[0]!.topicCount > 0,
        ) ?? [],
    );
  return [passage, ...beside.slice(0, 1)].sort((a, b) => a.sentences[0]!.at - b.sentences[0]!.at);
}

export function quotesOf({ evidence, asked, sentences }: Passage): Evidence[] {
  return asked && sentences[0]!.topicCount <= 2 ? [evidenceOf(asked), ...evidence] : evidence;
}

function worded(query: Query, passage: Passage, reading: Reading): Pick<Reply, 'text' | 'passages'> {
  const { fact, sentences } = passage;
  const first = sentences[0]!;
  if (query.wanted === 'speaker')
    return { text: `${asSubject(first.line.speaker)} said: “${first.quote}”`, passages: [passage] };
  const passages = query.wanted === 'reason' ? withReason(passage, reading) : [passage];
  const text = passages.map(sentenceOf).join(' ');
  // "Friday" or "tomorrow" may be heard weeks later.
  const day =
    query.wanted === 'day' &&
    fact?.due &&
    !new RegExp(`\\d\\w* (?:of )?${MONTH}|${MONTH} (?:the )?\\d`, 'i').test(text) &&
    spokenDay(fact.due);
  return { text: day ? `${text} That is ${day}.` : text, passages };
}

/** A passage that only may hold what is wanted must be the more surely about the topic. */
export function answers({ passage, fit, strength }: Ranked, { wanted }: Query): boolean {
  return (
    fit > 0 &&
    strength >= MIN_STRENGTH + 0.4 * Math.max(0, 0.7 - fit) &&
    (!passage.open || wanted === 'speaker')
  );
}

/** "The third." settles a question that the extractor took for open, and "That's odd." does not. */
function isBareReply({ text, sentences }: Passage): boolean {
  return (sentences[0]!.topicCount > 0 || /\d/.test(text)) && !/\b(?:I|me|we|you|that|it|not)\b/i.test(text);
}

/** The best passage as an answer, or the plain word that there is none. */
export function replyFrom(query: Query, ranked: Ranked[], readings: Reading[], library: boolean): Reply {
  const about = ranked.filter(({ strength }) => strength >= MIN_STRENGTH);
  const strongest = Math.max(...about.map(({ strength }) => strength));
  const best = about.find((entry) => answers(entry, query));
  const open = about.find(
    ({ passage, strength }) => passage.fact?.kind === 'question' && strength >= strongest - 0.05,
  );
  const none = notSaid(library);
  const leftOpen =
    open &&
    query.wanted !== 'speaker' &&
    (!best ||
      best.strength < open.strength - 0.2 ||
      (best.passage.asked === open.passage.sentences[0] && !isBareReply(best.passage)));
  if (leftOpen)
    return {
      ...none,
      text: `${none.text} It was left open: “${open.passage.text}”`,
      passages: [open.passage],
    };
  if (!best) return none;
  const reading = readings.find(({ meeting }) => meeting.id === best.passage.meeting.id)!;
  return {
    ...worded(query, best.passage, reading),
    found: true,
    sure: best.strength >= SURE_STRENGTH && best.fit >= 0.9,
  };
}
