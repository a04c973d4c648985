import { buffer } from 'node:stream/consumers';
import PDFDocument from 'pdfkit';
import { clockTime, dateLine, noteSections, oneLine, type Exportable, type ExportedFile } from '../export';
import { FontChoice } from './fonts';
import { Typesetter, type Piece } from './typeset';

// In points. The page is A4.
const [PAGE_WIDTH, PAGE_HEIGHT, MARGIN] = [595.28, 841.89, 64];
const [INK, SOFT] = ['#211f1c', '#67625a'];
const LEADING = 1.5;
const NAMED_LETTERS = 8;

interface Style {
  size?: number;
  colour?: string;
  boldLength?: number;
  /** A bullet or a time, in a column of this width before the first line. */
  label?: { text: string; width: number };
  before?: number;
  /** Room that must be left on the page, so that a heading does not end one. */
  keep?: number;
}

/** With no list of features, PDFKit shapes word by word, which would put right-to-left words in the wrong order. */
function shaping(level: number): PDFKit.Mixins.TextOptions {
  return level % 2 === 1 ? { features: [] } : {};
}

/** Writes paragraphs down the pages. */
class Pages {
  readonly pdf: PDFKit.PDFDocument;
  readonly typesetter: Typesetter;
  private y = Infinity;
  private count = 0;

  constructor(
    title: string,
    private readonly fonts: FontChoice,
  ) {
    const info = { Title: title, Creator: 'Earmark' };
    this.pdf = new PDFDocument({ size: 'A4', autoFirstPage: false, font: fonts.regular[0] as never, info });
    this.typesetter = new Typesetter(fonts, (piece) => this.widthOf(piece, 1));
  }

  write(
    text: string,
    { size = 10, colour = INK, boldLength, label, before = 0, keep = 0 }: Style = {},
  ): void {
    const left = MARGIN + (label?.width ?? 0);
    const right = PAGE_WIDTH - MARGIN;
    const { isRightToLeft, lines } = this.typesetter.paragraph(text, (right - left) / size, boldLength);
    this.y += before;
    for (const [at, pieces] of lines.entries()) {
      this.y += size * LEADING;
      if (this.y + keep > PAGE_HEIGHT - MARGIN) this.turn(size);
      if (label && at === 0) this.draw(this.plain(label.text), MARGIN, this.y, 8.5, SOFT);
      const widths = pieces.map((piece) => this.widthOf(piece, size));
      let x = isRightToLeft ? widths.reduce((edge, width) => edge - width, right) : left;
      for (const [index, piece] of pieces.entries()) {
        this.draw(piece, x, this.y, size, colour);
        x += widths[index]!;
      }
    }
  }

  private turn(size: number): void {
    this.pdf.addPage();
    this.y = MARGIN + size;
    const number = this.plain(String(++this.count));
    this.draw(number, (PAGE_WIDTH - this.widthOf(number, 8)) / 2, PAGE_HEIGHT - MARGIN / 2, 8, SOFT);
  }

  private plain(text: string): Piece {
    return { text, font: this.fonts.regular[0]!, level: 0 };
  }

  private widthOf({ text, font, level }: Piece, size: number): number {
    return this.pdf.font(font as never, size).widthOfString(text, shaping(level));
  }

  private draw({ text, font, level }: Piece, x: number, y: number, size: number, colour: string): void {
    this.pdf
      .font(font as never, size)
      .fillColor(colour)
      .text(text, x, y, { ...shaping(level), lineBreak: false, baseline: 'alphabetic' });
  }
}

export async function asPdf(meeting: Exportable): Promise<ExportedFile> {
  const title = oneLine(meeting.title);
  const sections = noteSections(meeting);
  const spoken = meeting.segments.map(({ start, speaker, text }) => {
    const name = speaker ? `${oneLine(speaker)}: ` : '';
    const label = { text: clockTime(start), width: 44 };
    return { text: name + oneLine(text), style: { label, boldLength: name.length, before: 4 } };
  });
  const allText = [title, ...sections.flatMap(({ lines }) => lines), ...spoken.map(({ text }) => text)].join(
    '',
  );
  const pages = new Pages(title, new FontChoice(allText));
  const heading = (text: string): void =>
    pages.write(text, { size: 12, boldLength: Infinity, before: 14, keep: 24 });

  pages.write(title, { size: 19, boldLength: Infinity });
  pages.write(dateLine(meeting), { colour: SOFT, before: 3 });
  for (const section of sections) {
    heading(section.heading);
    for (const line of section.lines)
      pages.write(line, section.isList ? { label: { text: '•', width: 12 }, before: 2 } : {});
  }
  heading('Transcript');
  for (const { text, style } of spoken) pages.write(text, style);
  pages.pdf.end();

  const bytes = await buffer(pages.pdf);
  const missing = [...pages.typesetter.missing];
  if (missing.length === 0) return { bytes };
  const named =
    missing.slice(0, NAMED_LETTERS).join(' ') + (missing.length > NAMED_LETTERS ? ' and more' : '');
  return {
    bytes,
    warning: `The PDF has "?" in place of ${named}, for which this computer has no font. Install one, such as Noto Sans, or export to Word.`,
  };
}
