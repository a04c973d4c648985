import { escapeUTF8 as escape } from 'entities/escape';
import { dateLine, noteSections, oneLine, sectionsAsText, type Exportable, type Section } from './export';

function sectionHtml({ heading, lines, isList }: Section): string {
  const body = isList
    ? `<ul>${lines.map((line) => `<li dir="auto">${escape(line)}</li>`).join('')}</ul>`
    : `<p dir="auto" style="white-space: pre-wrap">${lines.map((line) => escape(line)).join('<br>')}</p>`;
  return `<h2>${heading}</h2>${body}`;
}

/** The notes and facts without the transcript, as an email or a chat takes them. */
export function richNotes(meeting: Exportable): { html: string; text: string } {
  const [title, date, sections] = [oneLine(meeting.title), dateLine(meeting), noteSections(meeting)];
  return {
    html: `<h1 dir="auto">${escape(title)}</h1><p>${date}</p>${sections.map(sectionHtml).join('')}`,
    text: `${title}\n${date}\n\n${sectionsAsText(sections)}`,
  };
}
