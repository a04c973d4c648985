import { CLOCK, looksLikeName, secondsOf, splitSpeaker, type ImportedTurn } from './turn';

const LEADING_TIME = new RegExp(
  `^[[(]?(${CLOCK})(?: ?(?:-|–|-->) ?(${CLOCK}))?[\\])]?(?:[ \\t]+(?:[-–|] )?|$)`,
);
/** "Ann Lee  0:12" on a line of its own, as Teams and Otter write it, or "Ann Lee (0:12): Hello". */
const NAME_AND_TIME = new RegExp(
  `^[*[]{0,2}([^:\\]*]{1,60}?)[*\\]]{0,2}[ \\t]+[[(]?(${CLOCK})(?:[\\])]:?|:|$)[ \\t]*`,
);

/** One turn a line. A line with no name belongs to the last speaker named. */
export function parsePlainText(text: string): ImportedTurn[] {
  const turns: ImportedTurn[] = [];
  let heading: Omit<ImportedTurn, 'text'> = {};
  for (const raw of text.split('\n')) {
    let line = raw.trim().replace(/^[-*•>] +/, '');
    const time = LEADING_TIME.exec(line);
    if (time) {
      heading = { ...heading, start: secondsOf(time[1]!), end: time[2] ? secondsOf(time[2]) : undefined };
      line = line.slice(time[0].length);
    }
    const named = NAME_AND_TIME.exec(line);
    if (named && looksLikeName(named[1]!)) {
      heading = { speaker: named[1]!.trim(), start: secondsOf(named[2]!) };
      line = line.slice(named[0].length);
    }
    const tabbed = /^([^\t:]{1,60})\t+(?=\S)/.exec(line);
    const { speaker = heading.speaker, text: said } = splitSpeaker(
      tabbed && looksLikeName(tabbed[1]!) ? line.replace(/\t+/, ': ') : line,
    );
    heading = { ...heading, speaker };
    if (!said.trim()) continue;
    turns.push({ ...heading, text: said.trim() });
    heading = { speaker };
  }
  return turns;
}
