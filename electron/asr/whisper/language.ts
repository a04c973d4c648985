import { secondsFromSamples } from '../../contract/clock';

/** The odds by which another language must lead the meeting's, for an utterance of one second. */
const ODDS_AT_ONE_SECOND = 2000;
/** With no meeting so far there is less to go on, but a lone "Yes" is still more often English than Latin. */
const FIRST_ODDS_AT_ONE_SECOND = 20;

/** Detection is a guess on a word or two and near certain on a sentence, so the bar falls with the length. */
export function chooseLanguage(
  probabilities: Record<string, number>,
  likely: string | undefined,
  voicedSamples: number,
): string {
  const [best, probability] = Object.entries(probabilities).reduce((a, b) => (b[1] > a[1] ? b : a));
  const standing = likely ?? 'en';
  const seconds = Math.max(1, secondsFromSamples(voicedSamples));
  const odds = likely
    ? Math.max(3, ODDS_AT_ONE_SECOND / seconds ** 4)
    : Math.max(1, FIRST_ODDS_AT_ONE_SECOND / seconds ** 3);
  return probability > odds * (probabilities[standing] ?? 0) ? best : standing;
}
