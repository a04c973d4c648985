import type { FactKind } from '../../contract/facts';
import { findAmount, isMoneyOrShare } from '../slots/amounts';
import { findDue } from '../slots/dates';
import { questionText } from '../wording';
import { topicWords } from '../words';
import type { Conversation } from './conversation';
import type { Said } from './said';

/** A statement is the vaguest kind, so it must be surer and fuller than the others. */
const STATEMENT = { confidence: 0.6, topicWords: 3 };

function kindsOf({ act, acts, text, day, confidence }: Said, isAnswer: boolean): FactKind[] {
  const amount = findAmount(text);
  const informs = acts.figure + acts.date + acts.state + acts.done + acts.correct;
  const priced = amount && isMoneyOrShare(amount) && !text.endsWith('?');
  const figure =
    amount &&
    (act === 'figure' || acts.figure >= 0.2 || informs >= (priced ? 0.15 : 0.6) || isAnswer) &&
    (act !== 'date' || priced);
  const date =
    act !== 'done' &&
    (acts.date >= 0.2 || (act !== 'figure' && (informs >= 0.6 || isAnswer))) &&
    findDue(text, day) &&
    !/\b(?:was|were|went|came|did|\w+ed (?:\w+ )?(?:this morning|today))\b/i.test(
      text.replace(/.*\b(?:but|now)\b/, ''),
    );
  const kinds = [figure && 'figure', date && 'date'].filter(Boolean) as FactKind[];
  if (kinds.length > 0) return kinds;
  if (act === 'date' && /\b(?:week|month|[A-Z]\w+(?:ary|ber)|March|April|May|June|July|August)\b/.test(text))
    return ['date'];
  const worthKeeping = ['state', 'figure', 'date'].includes(act) && confidence >= STATEMENT.confidence;
  return worthKeeping && topicWords(text).size >= STATEMENT.topicWords ? ['statement'] : [];
}

/** Records the figure, date or statement in a sentence. A bare answer keeps its question, to read well alone. */
export async function inform(talk: Conversation, said: Said, question?: Said): Promise<void> {
  for (const kind of kindsOf(said, question !== undefined)) {
    const claim = talk.claimOf(kind, said);
    const asked = question ?? (talk.recent[0]?.text.endsWith('?') ? talk.recent[0] : undefined);
    const bare = asked && topicWords(said.text).size <= (question ? 2 : 1);
    if (!bare && !claim.unit && topicWords(claim.text).size === 0) continue;
    const text = bare ? `${questionText(asked.text)} ${claim.text}` : claim.text;
    const { figure, date, state } = said.acts;
    await talk.record(
      {
        ...claim,
        text,
        confidence: kind === 'statement' ? said.confidence : Math.min(1, figure + date + state),
      },
      said,
    );
  }
}
