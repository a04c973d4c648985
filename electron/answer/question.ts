import { tokensOf } from '../facts/evidence';
import { withDigits } from '../facts/slots/numbers';
import { isCalendarWord, isFunctionWord } from '../facts/words';
import { isFraming, isKnownVerb, isPastForm, stemOf } from './lexicon';
import { personCalled } from './names';

/** What an answer must hold. */
export type Wanted =
  | 'person'
  | 'speaker'
  | 'name'
  | 'colour'
  | 'day'
  | 'time'
  | 'money'
  | 'count'
  | 'number'
  | 'duration'
  | 'place'
  | 'reason'
  | 'decision'
  | 'yes-no'
  | 'anything';

export type Listing =
  'decision' | 'action' | 'question' | 'date' | 'figure' | 'summary' | 'missed' | 'last' | 'people';

export interface Term {
  word: string;
  stem: string;
  /** `category` is the "database" of "Which database…?", which the answer "Postgres" need not repeat. */
  role: 'thing' | 'verb' | 'category' | 'framing' | 'particular';
  capital: boolean;
  /** The term that this one describes, as "hosting" does "bill". */
  describes?: Term;
}

export interface Query {
  text: string;
  wanted: Wanted;
  /** The list that is asked for, when no thing is named. */
  listing?: Listing;
  terms: Term[];
  /** Someone in the meeting whom the question names. */
  person?: string;
  /** It asks what was done, so a promise is no answer. */
  past: boolean;
  /** It leans on the question before. */
  followsUp: boolean;
}

const LEAD_IN =
  /^(?:(?:hey|hi|ok|okay|so|um|uh|well|sorry|please|and|also|then|earmark|ear mark|quick question|(?:can|could|would) you(?: please)?|(?:tell|remind|show|give) me(?: again)?|do (?:you|we) (?:know|remember)|does anyone know|I forgot|I(?:'d like| want| need) to know)\b[,.:]? *)+/i;

const WANTED: [Wanted, RegExp][] = [
  [
    'speaker',
    /^who (?:\w+ )?(?:said|says|mentioned|suggested|proposed|raised|brought up|asked|reported|thinks|thought|wants|wanted|objected|complained|recommended)\b/,
  ],
  ['person', /^(?:\w+ )?(?:who|whom|whose)\b|^(?:which|what) (?:person|one of us)\b/],
  ['name', /^what\b.*\b(?:name|called)\b/],
  ['colour', /^(?:what|which) colou?rs?\b/],
  ['time', /^(?:at )?what time\b/],
  [
    'day',
    /^(?:\w+ )?when\b|^(?:\w+ )?(?:what|which) (?:day|date|month|year|week)\b|^how soon\b|^what\b.*\b(?:deadline|date)\b/,
  ],
  ['duration', /^(?:for )?how long\b/],
  [
    'money',
    /^how much (?:money|is|are|was|were|will|would|do|does)\b.*\b(?:cost|charge|pay|paid|spend)|^what\b.*\b(?:cost|charge)$|^how (?:expensive|much (?:is|are|was|were) (?:the|a|an)(?: \w+){1,3}$)/,
  ],
  ['count', /^(?:\w+ )?how many\b/],
  [
    'number',
    /^(?:\w+ )?how (?:much|big|large|high|low|far|old|fast|heavy|tall|wide)\b|^what (?:percent|share|proportion)|^what(?:'s| is| was| are| were| will)\b(?:(?! (?:for|of|about|on|with|to) ).)* (?:budget|price|cost|rate|total|amount|fee|balance|revenue|salary|percentage|number|count|target|profit|margin|turnover|rent|deposit|discount|allowance|quote|bill|spend|limit|capacity|headcount)s?(?:$| (?:for|of|on|at|in|now|this|last|be)\b)/,
  ],
  ['place', /^where\b/],
  [
    'reason',
    /^(?:why|how come)\b|^what(?:'s| is| was) the reason\b|^what\b.*\b(?:caus(?:e|es|ed|ing)|driving)\b/,
  ],
  [
    'decision',
    /^(?:what|which)\b.*\b(?:decid\w+|decisions?|agreed?|cho(?:o?se|sen)|pick(?:ed)?|settled? on|go(?:ing)? with|selected)\b/,
  ],
  [
    'yes-no',
    /^(?:is|are|was|were|do|does|did|will|would|can|could|should|has|have|am|isn't|aren't|didn't|won't)\b/,
  ],
  ['person', /\bwho(?:m|se)?\b/],
  ['day', /\bwhen\b/],
];

/** Each pattern names a list. Its words are no terms of the question. */
const LISTINGS: [Listing, RegExp][] = [
  ['last', /\b(?:just (?:say|said)|repeat that|last thing (?:\w+ )*said)\b/],
  [
    'missed',
    /\b(?:(?:did|have|'d) (?:i|we) miss(?:ed)?|i(?:'ve)? missed|catch me up|fill me in|up to speed|(?:last|past) (?:\d+|few|couple of) minutes|while i was \w+)\b/,
  ],
  [
    'people',
    /^who(?:'s| is| was| were| all)*(?: (?:here|there|present|attended|spoke|speaking|talked|joined|took part|in|at|on))+(?: (?:the|this) (?:meeting|call))?$|\b(?:attendees|participants)$/,
  ],
  [
    'question',
    /\b(?:(?:open|unanswered|outstanding|unresolved) (?:questions?|issues?|points?)|questions|unresolved|unanswered|undecided|(?:still|left|remains?) (?:open|unclear))\b/,
  ],
  [
    'action',
    /\b(?:actions?(?: items?| points?)?|to-?dos?|to do list|tasks?|next steps?|follow[- ]?ups?|(?:to|should \w+|will \w+|must \w+) do|(?:be|get) done|doing(?: what)?|do what|does what|assigned|responsible for$|working on$|homework|jobs|promised?|commit(?:ted)? to|(?:take|taking|took) on$|outstanding|due)\b/,
  ],
  ['decision', /\b(?:decided?|decisions?|agreed?|agreements?|settled?|outcomes?|conclu\w+)\b/],
  ['date', /\b(?:dates|deadlines|coming up|upcoming)\b/],
  ['figure', /\b(?:figures|numbers|amounts)\b/],
  [
    'summary',
    /\b(?:summar\w+|recap|overview|sum (?:it )?up|gist|highlights|takeaways|(?:main|key) (?:points|topics)|happened|discuss(?:ed)?|covered|talk(?:ed)? about|(?:meeting|call|this|it) about|say|said)\b/,
  ],
];
const LIST_WORDS =
  /^(?:list|open|key|main|important|item|reached|remaining|pending|show|brief|quick|short|still|were|needs?|read)s?$/;
const THE_MEETING =
  /\b(?:in|at|during|from|of|for|on) (?:the|this|that|today's|our|all|my|all my|all the) (?:meeting|call|conversation|discussion)s?\b(?! \w)/gi;

const DETERMINER =
  /^(?:the|a|an|our|my|your|their|his|her|this|these|those|any|which|many|much|new|old|next|last|\w+(?<!who|what|when|where|that|it)'s)$/;
const BEFORE_VERB = /^(?:who|who'll|will|to|we|i|they|you|he|she|we'll|should|must|can)$/;
const NOUNS_TOO =
  /^(?:call|plan|deal|problem|idea|motion|care|back|end|make|leave|round|morning|afternoon|evening|week)$/;
const DAY_WORDS = /^(?:today|tomorrow|tonight|yesterday)$/;
const DO_SUPPORT = /\b(?:do|does|did|will|would|should|can|could|must)(?:n't)?\b/;

function termsOf(text: string, people: string[]): Pick<Query, 'terms' | 'person'> {
  const tokens = tokensOf(text);
  const terms: (Term | undefined)[] = [];
  let person: string | undefined;
  for (const [at, { word: whole, start }] of tokens.entries()) {
    const word = whole.replace(/'s$/, '');
    const before = tokens[at - 1]?.word ?? '';
    const capital = at > 0 && /\p{Lu}/u.test(text.charAt(start));
    const named =
      DETERMINER.test(before) || (isFunctionWord(word) && !capital)
        ? undefined
        : personCalled(word, people, capital && !isCalendarWord(word));
    if (named && (person ?? named) === named) {
      person = named;
      continue;
    }
    const stem = stemOf(word);
    const isNoun = DETERMINER.test(before);
    const isMonth = word === 'may' && (capital || /^(?:in|of|on|by)$/.test(before));
    let role: Term['role'] = 'thing';
    if (/^\d/.test(word) || DAY_WORDS.test(word) || isMonth || (word !== 'may' && isCalendarWord(word)))
      role = 'particular';
    else if (isFunctionWord(word) && !(isNoun && NOUNS_TOO.test(word)) && !/^(?:call|leave|end)/.test(word)) {
      if (!isFraming(word)) continue;
      role = 'framing';
    } else if ((before === 'how' && at <= 2) || /^(?:whats|whos|whens|wheres)$/.test(word)) continue;
    else if (!isNoun && !capital && (BEFORE_VERB.test(before) || /\w{2}ing$/.test(word) || isPastForm(word)))
      role = 'verb';
    terms[at] = { word, stem, role, capital };
  }
  const opening = /^(?:\w+ )?(?:which|what(?: (?:kind|sort|type) of)?|how many|how much) /i.exec(text);
  for (let at = opening ? tokensOf(opening[0]).length : Infinity; terms[at]?.role === 'thing'; at++) {
    if (terms[at + 1]?.role !== 'thing') terms[at]!.role = 'category';
  }
  // In "When does the lease end?", only its place tells the verb.
  const auxiliary = tokens.findIndex(({ word }) => DO_SUPPORT.test(word));
  if (
    auxiliary >= 0 &&
    !tokens
      .slice(auxiliary + 1)
      .some(
        ({ word }, at) =>
          /^(?:be|have|get|go|take|make|need)$/.test(word) || terms[auxiliary + 1 + at]?.role === 'verb',
      )
  ) {
    let at = terms.findIndex((term, index) => index > auxiliary && term);
    const first = at;
    while (terms[at + 1] && (at === first || !isKnownVerb(terms[at]!.word))) at++;
    if (terms[at]?.role === 'thing' && !/[^s]s$/.test(terms[at]!.word) && (at > first || person))
      terms[at]!.role = 'verb';
  }
  for (const [at, term] of terms.entries()) {
    if (!term) continue;
    // Who calls or pays is another matter than who does the thing.
    const isTopic =
      !terms[at + 1] && /\b(?:about|regarding)(?: the| our)? $/i.test(text.slice(0, tokens[at]!.start));
    const isDeed = term.role === 'verb' && /^(?:call|pay)$/.test(term.stem) && /\bwho\b/i.test(text);
    if (isFraming(term.word) && !isDeed && !isTopic) term.role = 'framing';
    const head = terms[at + 1];
    if (term.role === 'thing' && head?.role === 'thing' && !isFraming(head.word)) term.describes = head;
  }
  const all = terms.filter((term) => term !== undefined);
  const [only, second] = all.filter(({ role }) => role !== 'framing');
  // With nothing else to go by, the category must itself be found.
  if (only?.role === 'category' && !second) only.role = 'thing';
  return { terms: all, person };
}

export function namesSomething(terms: Term[]): boolean {
  return terms.some(({ role }) => role === 'thing' || role === 'verb' || role === 'category');
}

/** Reads a question as typed, or as a recogniser wrote it. `people` are those who spoke or own an action. */
export function readQuestion(asked: string, people: string[]): Query {
  const whole = withDigits(asked.replaceAll('’', "'").replace(/\s+/g, ' ').trim());
  const text = (whole.replace(LEAD_IN, '') || whole).replace(/(?:,? (?:again|please|earmark))*[ ?.!]*$/i, '');
  const lower = text.toLowerCase().replace(/^(who|what|when|where)s\b/, "$1's");
  const topic = text.replace(THE_MEETING, '');
  const wanted = WANTED.find(([, pattern]) => pattern.test(lower))?.[0] ?? 'anything';
  const query: Query = {
    text: asked,
    wanted,
    ...termsOf(topic, people),
    past: /^who (\w+)/.test(lower) && isPastForm(lower.split(' ')[1]!),
    followsUp:
      /^(?:and|what about|how about)\b/i.test(whole) ||
      /\b(?:it|that|them|they|those|he|she|him|her|his)\b/.test(lower),
  };
  if (
    /\b(?:I|me|my)\b/i.test(text) &&
    /\b(?:do|actions?|tasks?|to-?dos?|assigned|promised?|responsible)\b/.test(lower) &&
    !/\bmiss/.test(lower)
  )
    query.person ??= people.find((name) => name === 'You');
  // The kind of answer is checked by itself, so its name need not be said.
  if (wanted === 'colour') query.terms = query.terms.filter(({ stem }) => stem !== 'colour');
  for (const [listing, pattern] of LISTINGS) {
    if (!pattern.test(lower)) continue;
    const rest = termsOf(topic.replace(new RegExp(pattern, 'gi'), ' '), people).terms.filter(
      ({ word }) => !LIST_WORDS.test(word),
    );
    const asksOne =
      /^(?:day|time|money|number|duration|place|reason)$/.test(wanted) ||
      (listing !== 'people' && /^(?:person|speaker)$/.test(wanted) && query.followsUp);
    if (
      listing === 'missed' ||
      listing === 'people' ||
      (!namesSomething(rest) && !(asksOne && !/s\b/.test(pattern.exec(lower)![0])))
    )
      return { ...query, listing, terms: rest };
    if (/\b(?:actions?|tasks?|steps|questions|decisions|deadlines)\b/.test(lower)) query.terms = rest;
  }
  return query;
}

/** Fills in what a follow-up leaves unsaid: the thing of "And when?", the question of "What about the posters?" */
export function afterQuestion(query: Query, before: Query, personAnswered?: string): Query {
  const person =
    query.person ??
    (/\b(?:he|she|him|his|her)\b/i.test(query.text) ? (personAnswered ?? before.person) : undefined);
  const hasThing = query.terms.some(({ role }) => role === 'thing');
  if (
    /^\W*(?:and|what about|how about|and what about)\b/i.test(query.text) &&
    query.wanted === 'anything' &&
    !query.listing &&
    (hasThing || person)
  )
    return hasThing
      ? { ...query, wanted: before.listing ? 'anything' : before.wanted }
      : { ...before, text: query.text, person };
  if (query.listing || before.listing || hasThing || (namesSomething(query.terms) && !query.followsUp))
    return { ...query, person };
  const carried = before.terms.filter(
    ({ role }) => role !== 'framing' && (role !== 'verb' || !namesSomething(query.terms)),
  );
  return { ...query, person, terms: [...query.terms, ...carried], followsUp: true };
}
