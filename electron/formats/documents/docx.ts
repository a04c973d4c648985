import {
  Document,
  HeadingLevel,
  Packer,
  Paragraph,
  Tab,
  TextRun,
  type IParagraphOptions,
  type IRunOptions,
} from 'docx';
import type { Segment } from '../../contract/meeting';
import { clockTime, dateLine, noteSections, oneLine, type Exportable, type ExportedFile } from '../export';
import { directionOf } from './direction';

const SOFT = '67625A';
const INK = '211F1C';
/** In twentieths of a point. */
const TIME_COLUMN = 900;

/** Word wants each direction in a run of its own, and refuses a file with characters that XML forbids. */
function runs(given: string, style: IRunOptions = {}): TextRun[] {
  const text = given.replace(/[\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD');
  const { levels } = directionOf(text);
  const result: TextRun[] = [];
  for (let start = 0, end = 1; start < text.length; end++) {
    if (end < text.length && levels[end]! % 2 === levels[start]! % 2) continue;
    const children = text
      .slice(start, end)
      .split(/(\t)/)
      .map((part) => (part === '\t' ? new Tab() : part));
    result.push(new TextRun({ ...style, children, rightToLeft: levels[start]! % 2 === 1 }));
    start = end;
  }
  return result;
}

function paragraph(text: string, options: IParagraphOptions = {}): Paragraph {
  return new Paragraph({ ...options, bidirectional: directionOf(text).isRightToLeft, children: runs(text) });
}

function spokenLine({ start, speaker, text }: Segment): Paragraph {
  return new Paragraph({
    bidirectional: directionOf(text).isRightToLeft,
    indent: { left: TIME_COLUMN, hanging: TIME_COLUMN },
    children: [
      ...runs(`${clockTime(start)}\t`, { color: SOFT, size: 18 }),
      ...(speaker ? runs(`${oneLine(speaker)}: `, { bold: true }) : []),
      ...runs(oneLine(text)),
    ],
  });
}

export async function asDocx(meeting: Exportable): Promise<ExportedFile> {
  const heading = (text: string): Paragraph => paragraph(text, { heading: HeadingLevel.HEADING_1 });
  const children = [
    paragraph(oneLine(meeting.title), { heading: HeadingLevel.TITLE }),
    new Paragraph({ children: runs(dateLine(meeting), { color: SOFT }) }),
    ...noteSections(meeting).flatMap((section) => [
      heading(section.heading),
      ...section.lines.map((line) =>
        paragraph(line, section.isList ? { bullet: { level: 0 } } : { spacing: { after: 0 } }),
      ),
    ]),
    heading('Transcript'),
    ...meeting.segments.map(spokenLine),
  ];
  const document = new Document({
    creator: 'Earmark',
    styles: {
      default: {
        document: { run: { font: 'Calibri', size: 22 }, paragraph: { spacing: { after: 100 } } },
        title: { run: { size: 40, bold: true, color: INK } },
        heading1: {
          run: { size: 26, bold: true, color: INK },
          paragraph: { keepNext: true, spacing: { before: 300, after: 100 } },
        },
      },
    },
    sections: [{ children }],
  });
  return { bytes: await Packer.toBuffer(document) };
}
