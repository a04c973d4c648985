import { withDigits } from '../facts/slots/numbers';
import { isPastForm } from './lexicon';
import { namesSomething, termsOf, type Term } from './terms';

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
