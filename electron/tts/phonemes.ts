import { spokenForm } from './spoken-form';

let espeak: Promise<typeof import('espeak-phonemizer')> | undefined;
let currentAccent: string | undefined;

/** British voices learned from eSpeak NG's plain `en`, which this build lacks. Its RP differs in these sounds. */
function plainBritish(received: string): string {
  return received
    .replaceAll('ʲ', '')
    .replaceAll('æ', 'a')
    .replace(/(?<=\S)ɐ(?=[zdɹ]?(?: |$))/g, 'ə')
    .replace(/(?<=[^\sˈˌaeɔ])ɪ(?= |$)/g, 'i');
}

/** eSpeak NG's phonemes in IPA, with the punctuation that the voices need for their melody. */
export async function phonemesOf(text: string, accent: string): Promise<string> {
  const { setVoice, getPhonemes } = await (espeak ??= import('espeak-phonemizer').then(async (library) => {
    await library.initialize();
    return library;
  }));
  const isAmerican = accent.startsWith('en-us');
  if (accent !== currentAccent) await setVoice(isAmerican ? 'en-us' : 'en-gb-x-rp');
  currentAccent = accent;
  const clauses = getPhonemes(spokenForm(text)).map(({ phonemes, terminator }) => {
    // A word from another language comes marked, as in "(fr)…(en)".
    const sounds = phonemes.replace(/\([^)]*\)/g, '').trim();
    return (isAmerican ? sounds : plainBritish(sounds)) + terminator;
  });
  return clauses.join(' ');
}
