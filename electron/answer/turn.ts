import type { RunnerEvent } from '../asr/runner';
import { samplesFromMs } from '../contract/clock';

/** How long a sentence that is plainly unfinished may rest. */
const PATIENCE_SAMPLES = samplesFromMs(2000);
/** Speech that resumes this soon after a turn may be the rest of it. */
const AFTERTHOUGHT_SAMPLES = samplesFromMs(1500);

const LEADS_ON = new RegExp(
  `\\b(?:${`a an the my our your his their its this each every any some of to for with about on in at by from
  and or but because if than whether is are was were does did has have will would should can could going
  who what which whose how much many we they I um uh er erm`
    .split(/\s+/)
    .join('|')})\\W*$`,
  'i',
);
const OPENS_A_QUESTION =
  /^\W*(?:(?:and|so|no|wait|sorry|okay)\W+)*(?:who|what|when|where|why|which|how|is|are|was|did|do|does|can|tell|list|stop)\b/i;
/** Recognisers spell the name in many ways, such as "Yermark" and "Ian Mark". Plain "Mark" is a colleague. */
const NAME = String.raw`h?[aeiouy]+(?:re?|n)?[ -]?m[aeo]r?c?[kc]t?s?`;
const WAKE_PHRASE = new RegExp(
  String.raw`^\W*(?:(?:hey|hi|hay)\W+(?:(?:ear ?mark|assistants?)\b|${NAME}(?=[,.!?]|$| (?:wh|how)))|(?:(?:a|ok|okay)\W+)?(?:ear ?mark|assistant)(?=,))\W*`,
  'i',
);

/** A recogniser ends most fragments with a full stop or a question mark, so the words count for more. */
function soundsUnfinished(text: string): boolean {
  const words = text.match(/[\p{L}\p{N}']+/gu) ?? [];
  if (words.length < 2 || /(?:[,:;—–-]|\.\.\.|…)$/.test(text) || LEADS_ON.test(text)) return true;
  // "Who is writing" lacks its object, and "When is the launch happening" does not.
  return words.length <= 3 && /ing\W*$/.test(text);
}

/** What follows "Hey Earmark" or "Hey assistant", or undefined when the line is not meant for Earmark. */
export function afterWakePhrase(text: string): string | undefined {
  return WAKE_PHRASE.test(text) ? text.replace(WAKE_PHRASE, '') : undefined;
}

function joined(before: string, after: string): string {
  if (!before || !after) return before || after;
  const first = after.replace(/^[.…\s]+/, '') || after;
  const goesOn = LEADS_ON.test(first.split(' ')[0]!) && !/^I\b/.test(first);
  return `${before.replace(/[.?!…—–-]+$/, '')} ${goesOn ? first[0]!.toLowerCase() + first.slice(1) : first}`;
}

/** Gathers utterances into spoken questions. A turn ends only after the final text of all its speech. */
export class Turn {
  private finalText = '';
  private interimText = '';
  private speaking = false;
  private doneSample = 0;
  private last: { text: string; endSample: number } | undefined;
  private earlier = '';
  /** Where the voice last stopped. */
  endSample = 0;

  get text(): string {
    const own = joined(this.finalText, this.interimText);
    return own && !OPENS_A_QUESTION.test(own) ? joined(this.earlier, own) : own;
  }

  push(event: RunnerEvent): void {
    if (event.type === 'speech-start') {
      this.speaking = true;
      const { last } = this;
      if (!this.finalText)
        this.earlier = last && event.sample - last.endSample < AFTERTHOUGHT_SAMPLES ? last.text : '';
    } else if (event.type === 'speech-end') {
      [this.speaking, this.endSample] = [false, event.sample];
    } else if (event.type === 'interim') {
      this.interimText = event.segment.text;
    } else if (event.type === 'final') {
      this.finalText = event.segments.reduce((text, segment) => joined(text, segment.text), this.finalText);
      [this.interimText, this.doneSample] = ['', event.doneSample];
    }
  }

  isOver(nowSample: number): boolean {
    if (this.speaking || this.doneSample < this.endSample) return false;
    return !soundsUnfinished(this.text) || nowSample >= this.endSample + PATIENCE_SAMPLES;
  }

  /** Gives the question, and starts the next turn. */
  take(): string {
    const { text, endSample } = this;
    if (text) this.last = { text, endSample };
    this.finalText = this.interimText = this.earlier = '';
    return text;
  }
}
