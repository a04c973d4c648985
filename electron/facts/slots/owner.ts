import { isCalendarWord, isFunctionWord } from '../words';

/** Who a sentence gives a task to, and the task's own words. */
export interface Assignment {
  /** `listener` is a "you" with no name: whoever accepts. */
  who: 'speaker' | 'listener' | 'nobody' | { name: string };
  /** From the verb on, where the sentence has a shape that shows it. */
  task?: string;
}

const NAME =
  "(?:(?:Dr|Mr|Mrs|Ms|Doctor|Professor)\\.? )?\\p{Lu}[\\p{L}-]*(?:['’]\\p{Lu}\\p{L}+)?(?: \\p{Lu}[\\p{Ll}-]+)?";
const ROLE =
  '[Tt]he (?:\\p{L}+ (?:team|agent|manager|office|department|designer|expert)|\\p{L}{3,}(?:ist|ian|tor|ant)|secretary|treasurer|chair|clerk|architect|builder|supplier|lawyer|engineer|landlord|client|committee)';
const ADVERBS =
  '(?:(?:just|also|then|still|definitely|probably|really|actually|now|personally|quickly|please|maybe|kindly|possibly|like|all|both),? )*';
const INTENT = `(?:'ll| will| shall| can| must| should|'d better|(?:'m|'re|'s| am| are| is) ${ADVERBS}(?:going|happy|planning|due) to|(?:'ve|'s| have| has)? (?:got|agreed|offered|volunteered|promised) to| ${ADVERBS}(?:needs?|have|has|plans?|promises?|intends?) to| is to| said (?:s?he|they)(?:'d| would|'ll| will))`;
const LEAD_IN = `${ADVERBS}(?:(?:be able to|have to|need to|try to|try and|make sure to|make sure I|be sure to|go ahead and|take an action to) )*`;
const ASKING =
  "(?:can|could|would|will) you(?: mind)?|(?:I|we)(?:'d| would)? (?:like|need|want) you to|(?:any chance|if|maybe|perhaps) you (?:could|can)|are you (?:able|okay|ok|happy|free) to|do you (?:want to|mind|think you could)|why don't you|you(?:'ll| will| need to| have to| should|'re going to| are going to)";
const NOT_NAMES =
  /^(?:action|note|step|item|meanwhile|finally|lastly|secondly|otherwise|obviously|hopefully|ideally|unfortunately|listen|guys|folks|team|people|hey|hi|hello|morning|welcome|excellent|brilliant|lovely|nice|awesome|understood|noted|absolutely|exactly|course|remember|correction|once|plus|fair|true|second|send|check|tell|ask|update|tomorrow|christmas|easter)$/i;

type Shape = [pattern: RegExp, who: Assignment['who'] | 'named'];
const shape = (source: string, who: Shape[1]): Shape => [
  new RegExp(source, who === 'named' ? 'gu' : 'giu'),
  who,
];
const TASK = `${LEAD_IN}(?<task>.+)`;
const AHEAD = (source: string): string => `(?<![\\p{L}'])(?=${source})`;

/** The shape that starts earliest wins, and at one place the first in this list. */
const SHAPES: Shape[] = [
  shape(`(?:^|(?<=[:,] ))(?=(?<name>${NAME}) to ${TASK})`, 'named'),
  shape(
    AHEAD(
      `(?:[Ii](?:'ve| have)? asked|[Ww]e'll (?:get|ask|have)|[Ll]et's (?:have|get|ask)|[Aa]ction (?:item )?(?:for|on)|[Ii]t's on|[Ii]'d like|are for) (?<name>${NAME})(?: to|[,:])? ${TASK}`,
    ),
    'named',
  ),
  shape(
    AHEAD(
      `(?<name>${NAME})(?: and (?:I|${NAME})| (?:from|in|at) (?:the )?\\p{L}+(?: \\p{L}+)?,?)?${INTENT} (?!not\\b)${TASK}`,
    ),
    'named',
  ),
  shape(AHEAD(`(?:[Cc]an|[Cc]ould) (?<name>${NAME}) ${TASK}`), 'named'),
  shape(
    AHEAD(
      `(?:I${INTENT}|let me|why don't I|remind me to|my (?:job|next step|action) is to|action (?:item )?for me[,:]|note to self[,:]) (?!not\\b|need (?!to )|be (?:away|out|off|honest))${TASK}`,
    ),
    'speaker',
  ),
  shape(AHEAD(`(?:${ASKING}) (?!have .* from me)${TASK}`), 'listener'),
  shape(
    AHEAD(
      `(?:(?:can|could) (?:some|any)(?:one|body)|who (?:can|wants to)|some(?:one|body) (?:needs to|has to|should)) ${TASK}`,
    ),
    'listener',
  ),
  shape(`(?:^|(?<=, (?:so |and )?))(?=(?<name>${ROLE})${INTENT} (?!not\\b|be\\b)${TASK})`, 'named'),
  shape(AHEAD(`(?:(?:we|s?he|they|every(?:one|body))${INTENT}|let's) (?!not\\b)${TASK}`), 'nobody'),
];
/** Shapes that show the owner, where the whole sentence is the best wording of the task. */
const OWNER_ONLY: Shape[] = [
  shape(
    AHEAD(
      `(?<name>${NAME})(?:(?:'s| is| are) (?:\\w+ing|on|in charge|responsible|down for|got)| owns| takes| handles| has)\\b`,
    ),
    'named',
  ),
  shape(
    `\\b(?:down to|one for|over to|goes to|(?:is|are|'s) (?:with|on)|(?:[Gg]ive|[Ll]eave|[Hh]and|[Aa]ssign) .{2,30} (?:to|with)|[Ll]et) (?<name>${NAME})`,
    'named',
  ),
  shape(
    "\\b(?:I|mine|myself|my (?:job|task)|(?:with|on|from|be|that's|(?:it|down) to|leave .* to) me|me (?:down|in))\\b",
    'speaker',
  ),
  shape('\\b(?:you|your|please|me|us)\\b', 'listener'),
];
const VOCATIVES = [
  new RegExp(
    `(?:^|[,.] |\\b(?:[Aa]nd|[Ss]o|[Oo]kay|[Hh]ey) )(?=(?<name>${NAME})(?:[,:?]| (?:can|could|would|will|do|are) you| please| you\\b|\\.?$))`,
    'gu',
  ),
  new RegExp(`\\b(?:please|you|me) (?<name>${NAME})[.?]?$`, 'gu'),
];

/** The person that the words name, spelled as the transcript's speakers are. */
function personNamed(words: string, speakers: Iterable<string>): string | undefined {
  if (/^the /i.test(words)) return words.replace(/^t/, 'T');
  const name = words
    .split(' ')
    .filter((word) =>
      /^(?:Will|May|April|June)$/.test(word)
        ? words === word
        : !isFunctionWord(word) && !isCalendarWord(word) && !NOT_NAMES.test(word),
    )
    .join(' ');
  if (name.length < 2) return undefined;
  const matches = [...speakers].filter((speaker) =>
    `${speaker.toLowerCase()} `.startsWith(`${name.toLowerCase()} `),
  );
  return matches.length === 1 ? matches[0] : name;
}

/** The person spoken to by name: "Lena, …" or "…, Lena?". */
function findAddressee(text: string, speakers: Iterable<string>): string | undefined {
  return VOCATIVES.flatMap((pattern) => [...text.matchAll(pattern)])
    .map((match) => personNamed(match.groups!.name!, speakers))
    .find(Boolean);
}

const MENTION = new RegExp(
  `\\b(?:to|with|from|asked|called|told|met|saw|and) (?<name>${NAME})|^(?<subject>${NAME})(?:'s| is| has| said| says)\\b`,
  'gu',
);

/** Who "she" or "he" is: the last person named in these sentences, which come latest first. */
export function findPersonSpokenOf(sentences: string[], speakers: Iterable<string>): string | undefined {
  return sentences
    .flatMap((text) => [...text.matchAll(MENTION)].reverse())
    .map(({ groups }) => personNamed(groups!.name ?? groups!.subject!, speakers))
    .find(Boolean);
}

function matchesOf(
  shapes: Shape[],
  text: string,
  speakers: Iterable<string>,
): (Assignment & { index: number })[] {
  return shapes.flatMap(([pattern, who]) =>
    [...text.matchAll(pattern)].flatMap(({ groups, index }): (Assignment & { index: number })[] => {
      if (who !== 'named') return [{ who, task: groups?.task, index }];
      const name = personNamed(groups!.name!, speakers);
      return name ? [{ who: { name }, task: groups?.task, index }] : [];
    }),
  );
}

export function findAssignment(text: string, speakers: Iterable<string>, isRequest: boolean): Assignment {
  const shaped = matchesOf(SHAPES, text, speakers).sort((a, b) => a.index - b.index);
  // "We need a plan, so I'll write one" is the speaker's, and so is "If you could send it, I'll check it".
  const personal = shaped.filter(({ who }) => who !== 'nobody' && (isRequest || who !== 'listener'));
  const asked = isRequest ? shaped.find(({ who }) => who === 'listener') : undefined;
  const found: Assignment | undefined =
    asked ?? personal[0] ?? shaped[0] ?? (isRequest ? undefined : matchesOf(OWNER_ONLY, text, speakers)[0]);
  const { who, task } = found ?? { who: isRequest ? 'listener' : 'nobody' };
  const addressee = who === 'listener' || !found ? findAddressee(text, speakers) : undefined;
  return { who: addressee ? { name: addressee } : who, task };
}
