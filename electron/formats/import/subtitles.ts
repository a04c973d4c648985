import { decodeHTMLStrict } from 'entities/decode';
import { CLOCK, MalformedTranscript, secondsOf, splitSpeaker, type ImportedTurn } from './turn';

export const CUE_TIMES = new RegExp(
  `^[ \\t]*(${CLOCK})[ \\t]*(?:-{1,3}|[–—]) ?>[ \\t]*(${CLOCK})(?: .*|\\t.*)?$`,
  'm',
);
const VOICE = /<v(?:\.[^\s>]{1,60})?[ \t]([^>]{1,200})>/;
const MARKUP = /<\/?(?:[biuvc]|font|ruby|rt|lang)(?:[. ][^<>]{0,200})?>|<[\d:.]{5,14}>|\{\\[^{}]{0,100}\}/gi;

const plain = (text: string): string =>
  decodeHTMLStrict(text.replace(MARKUP, '')).replaceAll('\u2060', '').replace(/\s+/g, ' ').trim();

/** Teams marks a speaker as `<v Name>`, and Zoom as `Name: `. */
function turnsOfCue(lines: string[]): ImportedTurn[] {
  const [before = '', ...voiced] = lines.join('\n').split(VOICE);
  const turns: ImportedTurn[] = [];
  for (const line of before.split('\n').map(plain).filter(Boolean)) {
    const turn = splitSpeaker(line.replace(/^(?:-|>>) ?(?=\D)/, ''));
    const last = turns.at(-1);
    if (last && !turn.speaker) last.text = `${last.text} ${turn.text}`.trim();
    else turns.push(turn);
  }
  for (let at = 0; at < voiced.length; at += 2)
    turns.push({ speaker: plain(voiced[at]!), text: plain(voiced[at + 1]!) });
  return turns;
}

/** SRT and WebVTT. They differ in nothing that a transcript needs. */
export function parseSubtitles(text: string): ImportedTurn[] {
  const lines = text.split('\n').map((line) => line.trim());
  const cues: { start: number; end: number; lines: string[] }[] = [];
  let inComment = true;
  for (const [at, line] of lines.entries()) {
    const times = CUE_TIMES.exec(line);
    const startsBlock = !lines[at - 1];
    if (times) {
      cues.push({ start: secondsOf(times[1]!), end: secondsOf(times[2]!), lines: [] });
      inComment = false;
    } else if (
      line.includes('-->') &&
      /^\S{0,20} ?-->/.test(line) &&
      (startsBlock || /^\d+$/.test(lines[at - 1]!) || /^\d/.test(line))
    ) {
      throw new MalformedTranscript(
        `line ${at + 1} should have two times, such as 00:01:02,000 --> 00:01:04,500.`,
      );
    } else if (startsBlock && /^(?:NOTE|STYLE|REGION|WEBVTT)(?:\s|$)/.test(line)) {
      inComment = true;
    } else if (line && !inComment) {
      const beforeTimes = CUE_TIMES.test(lines[at + 1] || lines[at + 2] || '');
      const isNumber = /^\d+$/.test(line) && (startsBlock || lines[at + 1]) && cues.at(-1)!.lines.length > 0;
      const isCueName = beforeTimes && (isNumber || (startsBlock && lines[at + 1]));
      if (!isCueName) cues.at(-1)!.lines.push(line);
    }
  }
  return cues.flatMap(({ start, end, lines: payload }) =>
    turnsOfCue(payload).map((turn) => ({ ...turn, start, end })),
  );
}
