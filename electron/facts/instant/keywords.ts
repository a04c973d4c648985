import { ACTS, type Act, type SentenceReader } from '../../../models/facts/acts';
import { topicWords } from '../words';

const DIMENSIONS = 256;
const CONFIDENCE = 0.6;

/** The first that matches names the act. */
const KEYWORDS: [Act, RegExp][] = [
  ['correct', /\b(?:make (?:it|that)|I meant?|scratch that)\b/i],
  ['decide', /\b(?:decided|decision is|agreed|settled|carried|go(?:ing)? with|let's)\b/i],
  ['request', /\b(?:can|could|would|will) you\b|\bplease\b/i],
  ['commit', /\b(?:I'll|we'll|will|going to|needs? to|have to|action item)\b/i],
  ['unsure', /^(?:no idea|not sure|I don't know)\W*$/i],
  ['wonder', /\b(?:do we know|don't know|not sure|unclear|open question)\b/i],
  ['propose', /\b(?:shall we|should we|how about|we could|I propose)\b/i],
  ['ask', /\?$/],
  ['date', /\b(?:on|due|until) (?:the )?(?:\d|\p{L}+ \d|\p{L}+day)/iu],
  ['figure', /\d/],
  ['agree', /^(?:yes|yeah|sure|sounds good|will do)\b/i],
  ['refuse', /^(?:no|sorry)\b/i],
];

/** Reads by phrases alone. It stands in while the sentence model cannot be had, and is the evaluation's baseline. */
export const keywordReader: SentenceReader = {
  read(text) {
    const found = KEYWORDS.find(([, pattern]) => pattern.test(text))?.[0] ?? 'none';
    const rest = (1 - CONFIDENCE) / (ACTS.length - 1);
    const acts = Object.fromEntries(ACTS.map((act) => [act, act === found ? CONFIDENCE : rest]));
    return Promise.resolve({ acts: acts as Record<Act, number>, features: new Float32Array() });
  },
  embed(text) {
    const vector = new Float32Array(DIMENSIONS);
    for (const word of topicWords(text)) {
      vector[Buffer.from(word).reduce((hash, byte) => (hash * 31 + byte) % DIMENSIONS, 0)] = 1;
    }
    const length = Math.hypot(...vector) || 1;
    return Promise.resolve(vector.map((value) => value / length));
  },
};
