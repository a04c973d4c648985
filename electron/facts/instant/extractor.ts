import type { ContextModel, SentenceReader } from '../../../models/facts/acts';
import type { MeetingSummary } from '../../contract/meeting';
import { LanguageGate } from '../language';
import { dayOf } from '../slots/calendar';
import { tidy } from '../wording';
import { acceptTask, assign, refuseTask, reportDone } from './actions';
import { Conversation } from './conversation';
import { correct } from './corrections';
import { acceptProposal, decide, refuseProposal } from './decisions';
import { inform } from './information';
import { Ledger, type FactChanges } from './ledger';
import { doubtFirstImpressions, followLooseTalk } from './loose';
import { answerByVolunteering, answerQuestions, leaveUnanswered, raiseQuestion } from './questions';
import { Register } from './register';
import { chooseAct, type Said, type Turn } from './said';
import { continues, joinPieces, splitSentences } from './sentences';

/** The longest pause inside one sentence. */
const MID_SENTENCE_SECONDS = 3;

/** Turns one meeting's segments into facts as they come. The same segments always give the same facts. */
export class InstantExtractor {
  private readonly talk: Conversation;
  private readonly language = new LanguageGate();
  private readonly register = new Register();
  private readonly context: ContextModel | undefined;

  constructor(
    private readonly reader: SentenceReader,
    private readonly meeting: Pick<MeetingSummary, 'startedAt' | 'timeZone'>,
  ) {
    this.talk = new Conversation(new Ledger((text) => reader.embed(text)));
    this.context = reader.followContext?.();
  }

  /** Returns the facts that these turns made, changed or withdrew. */
  async read(turns: Turn[]): Promise<FactChanges> {
    for (const turn of turns) {
      if (!this.language.admits(turn)) continue;
      if (turn.speaker) this.talk.speakers.add(turn.speaker);
      for (const quote of splitSentences(turn.text)) await this.readSentence(turn, quote);
    }
    return this.talk.ledger.takeChanges();
  }

  private async readSentence(turn: Turn, quote: string): Promise<void> {
    const { talk } = this;
    const wasLoose = this.register.isLoose;
    const cues = this.register.hear(turn, quote);
    if (this.context && this.register.isLoose && !wasLoose) doubtFirstImpressions(talk);
    let text = tidy(quote);
    if (!text) return;
    let reading = await this.reader.read(text);
    const salience = await this.context?.(reading, cues, this.register.isLoose ? text : undefined);
    const loose = this.register.isLoose && salience;
    let evidence = [{ segment: turn.id, quote }];
    const [previous] = talk.recent;
    if (!loose && previous && this.isCutShort(previous, turn, quote)) {
      talk.retract(previous);
      talk.recent.shift();
      evidence = [...previous.evidence, ...evidence];
      text = tidy(joinPieces(evidence.map((piece) => piece.quote)));
      reading = await this.reader.read(text);
    }
    const { acts } = reading;
    const day = dayOf(this.meeting, turn.start);
    const said: Said = {
      turn,
      evidence,
      text,
      day,
      acts,
      ...chooseAct(acts, text, previous?.act),
      entries: [],
    };
    talk.ledger.now++;
    await (loose ? followLooseTalk(talk, said, loose) : this.follow(said));
    talk.remember(said);
  }

  private isCutShort({ turn: before, evidence }: Said, turn: Turn, quote: string): boolean {
    const sameVoice = before !== turn && before.speaker === turn.speaker && before.channel === turn.channel;
    if (!sameVoice || turn.start - before.end > MID_SENTENCE_SECONDS) return false;
    return continues(evidence.map((part) => part.quote).join(' '), quote);
  }

  private async follow(said: Said): Promise<void> {
    const { talk } = this;
    if (['agree', 'commit'].includes(said.act) && (await answerByVolunteering(talk, said))) return;
    const question = await answerQuestions(talk, said);
    switch (said.act) {
      case 'commit':
      case 'request':
        return assign(talk, said);
      case 'decide':
        return decide(talk, said);
      case 'wonder':
      case 'ask':
        return raiseQuestion(talk, said);
      case 'unsure':
        return leaveUnanswered(talk, said);
      case 'agree':
        if (!question && !(await acceptTask(talk, said))) await acceptProposal(talk, said);
        break;
      case 'refuse':
        refuseTask(talk, said);
        refuseProposal(talk, said);
        break;
      case 'joke':
        for (const earlier of talk.recent
          .slice(0, 2)
          .filter(({ turn }) => turn.speaker === said.turn.speaker)
          .slice(0, 1))
          talk.retract(earlier);
        return;
      case 'correct':
        if (await correct(talk, said)) return;
        break;
      case 'done':
        await reportDone(talk, said);
        break;
      case 'propose':
        return;
    }
    await inform(talk, said, question);
  }
}
