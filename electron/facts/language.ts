import { INSTANT_LANGUAGES } from '../contract/facts';
import { tokensOf } from './evidence';
import { isFunctionWord } from './words';

/** Among the commonest words of the main languages in Latin script, and no words of English. */
const FOREIGN = new Set(
  `le la les des du un une et est sont nous vous je il elle pas pour avec dans sur que qui ce cette c'est au aux oui
  el los las del una es está para por con pero muy vamos voy sí se lo y al de en hay
  der das und ist sind wir ich nicht mit für ein eine einen den dem zu auf bis wird werden ja nein auch bitte
  os um uma não são vou com em na nós di che è sono per gli della non ci
  het een ik niet wij zijn voor van op dat och att är jag inte vi på det og ikke jeg er
  nie się jest że w z jak bir ve bu için dan yang ini itu akan saya kami on että ei`
    .split(/\s+/)
    .filter((word) => !isFunctionWord(word)),
);

/** From here on, a text shows its language by itself. */
const CLEAR_SCORE = 2;

/** Above 0 for English, below 0 for another language, and 0 when the text does not tell. */
function englishness(text: string): number {
  let score = 0;
  for (const { word } of tokensOf(text)) {
    if (FOREIGN.has(word) || /[^\p{Script=Latin}\p{N}'.,]/u.test(word)) score -= 1;
    else if (/[^ -~]/.test(word)) score -= 0.5;
    else if (
      isFunctionWord(word) &&
      !/^(?:a|i|in|an|am|no|me|do|so|was|will|also|is|we|to|on|as|her|for|at|of|er|um|per|ok)$/.test(word)
    )
      score += 1;
  }
  return score;
}

/** Tells which segments the instant extractor can read. Short ones count as the language around them. */
export class LanguageGate {
  private recent = 0;

  admits({ text, language }: { text: string; language?: string }): boolean {
    const score = englishness(text);
    // One long aside in another language must not silence the English that follows it.
    this.recent = 0.7 * this.recent + Math.max(score, -CLEAR_SCORE);
    // A recogniser's label on a short utterance can be wrong, so plain English outweighs it.
    if (language && !INSTANT_LANGUAGES.includes(language)) return score >= 3;
    return Math.abs(score) >= CLEAR_SCORE ? score > 0 : this.recent >= (language ? -1 : -0.5);
  }
}
