import { tokensOf } from '../facts/evidence';
import { stem } from '../facts/words';
import { foldWord } from '../store/search-tokens';

const list = (text: string): string[][] => text.split(/[,\n]/).map((group) => group.trim().split(' '));

/** A verb, then the forms that no suffix rule leads back to it. */
const IRREGULAR = list(
  `write wrote written, send sent, buy bought, bring brought, sell sold, pay paid, spend spent, build built
  choose chose chosen, win won, lose lost, ring rang rung, speak spoke spoken, tell told, find found, meet met
  take took taken, give gave given, make made, come came, run ran, break broke broken, fall fell fallen, hold held
  rise rose risen, grow grew grown, drive drove driven, teach taught, lead led, leave left, keep kept, begin began begun
  draw drew drawn, fly flew flown, eat ate eaten, steal stole stolen, catch caught, lend lent, see saw seen, hear heard
  use used using, owe owed owing, try tried, go went gone, get got, say said, think thought, forget forgot forgotten`,
);
const BASE = new Map([
  ...IRREGULAR.flatMap(([base, ...forms]) => forms.map((form): [string, string] => [form, base!])),
  ...list('person people, child children kid kids, man men, woman women, colour color colors').flatMap(
    ([base, ...forms]) => forms.map((form): [string, string] => [form, base!]),
  ),
]);
const PAST = new Set(IRREGULAR.flatMap(([, ...forms]) => forms).filter((form) => !form.endsWith('ing')));

export function isPastForm(word: string): boolean {
  return PAST.has(word) || /\w\w[^e]ed$/.test(word);
}

export function isKnownVerb(word: string): boolean {
  return IRREGULAR.some(([base]) => base === word);
}

export function stemOf(token: string): string {
  if (/^\d/.test(token)) return token.replace(/,|(?:st|nd|rd|th)$/g, '');
  const word = foldWord(token.replace(/'\w+$/, ''));
  return stem((BASE.get(word) ?? word).replace(/(?<=\w{3})iz(?=e|ing|ation)/, 'is'));
}

export function stemsOf(text: string): string[] {
  return tokensOf(text).map(({ word }) => stemOf(word));
}

/** Words that people swap for each other when they ask about a meeting. A word may stand in several groups. */
function thesaurus(text: string): Map<string, Set<string>> {
  const alike = new Map<string, Set<string>>();
  for (const group of list(text).map((words) => words.map(stemOf))) {
    for (const word of group) alike.set(word, new Set([...(alike.get(word) ?? []), ...group]));
  }
  return alike;
}

const VERBS = thesaurus(
  `call ring phone telephone dial, contact call ring phone email write ask chase message text reach speak talk
  tell inform notify email remind announce message, talk speak ask consult discuss, chase follow nudge remind
  write draft prepare produce compose author, make create build design produce prepare print bake draw
  send email post mail submit forward share circulate distribute deliver file, buy purchase order get source
  book reserve hire arrange schedule rent, collect pick fetch get bring hire, bring take carry provide supply
  fix repair mend patch solve resolve debug service, check review test inspect verify audit read examine proofread
  investigate look dig check research examine, update revise rework redo edit change refresh amend rewrite
  find get line source identify, run lead chair host present facilitate teach, clean tidy clear wash
  install fit set, cover replace substitute, pay spend fund charge, hire recruit employ, approve sign authorise accept, accept take
  start begin open kick launch commence, end finish close expire stop conclude complete, arrive come deliver land turn
  launch release ship live publish, ship send dispatch deliver, leave depart quit resign turnover
  move reschedule postpone push delay shift relocate, cancel drop scrap cut stop axe remove skip
  raise increase rise grow up, reduce cut lower decrease drop fall down, raise bring make earn take collect`,
);
const NOUNS = thesaurus(
  `revenue sales income takings turnover earnings, price cost fee charge rate quote, bill invoice cost spend
  quote estimate price bid, money cash funds balance account bank, payment pay balance invoice, salary pay wage, budget allowance, discount off
  person attendee guest participant visitor member, staff employee person headcount worker team
  customer client user subscriber, vendor supplier provider contractor firm company, student pupil child
  meeting session call catchup sync, party celebration, trip outing excursion visit, holiday vacation leave
  venue location place hall room site, stock inventory, issue problem bug fault error defect, deck slides presentation
  document doc paper report, contract agreement lease, licence license permit, rota schedule roster timetable
  website site web page, car vehicle van, bus coach minibus, food catering caterer lunch, photo picture photograph
  ad advert advertising, exam test, doctor gp, lawyer legal solicitor attorney, computer laptop pc, launch release, start opening, increase rise, repair fix`,
);

export function synonymsOf(wordStem: string, isVerb = false): ReadonlySet<string> {
  return (isVerb ? (VERBS.get(wordStem) ?? NOUNS.get(wordStem)) : NOUNS.get(wordStem)) ?? new Set();
}

/** Words that frame a question, and need not have been said: "Who is *responsible* for…", "What does it *cost*?" */
const FRAMING = new Set(
  `responsible charge own owner assign handle deal organise organize arrange manage sort lead work help volunteer supposed meant
  expect plan schedule due deadline date day time happen hold place ready finish complete done make take get go come
  cost price amount number figure rate level percentage percent worth value size total sum money pay spend
  decide decision agree choose pick select settle use final new current latest next last exactly approximately roughly
  mention discuss talk say tell suggest propose raise bring offer ask name kind type status update news reason cause
  person team company group meeting far moment now per available left remain set give need want look put keep ahead
  target goal aim role driving allow start today call problem issue idea week first`
    .split(/\s+/)
    .flatMap((word) =>
      [word, word.replace(/e$/, ''), word + word.at(-1)].flatMap((root) => [
        `${root}ing`,
        `${root}ed`,
        word,
        `${word}s`,
      ]),
    ),
);

/** By inflection and not by stem, which would take a "plane" for a "plan". */
export function isFraming(word: string): boolean {
  return FRAMING.has(BASE.get(word) ?? word);
}
