import { Share } from 'lucide-react';
import { useEffect, useId, useRef, type KeyboardEvent, type ReactNode } from 'react';
import type { ExportFormat } from '../../electron/contract/library';
import { engine } from '../engine/client';
import { attempt, notify } from '../notices/store';

const CHOICES: [ExportFormat, name: string, extension: string][] = [
  ['pdf', 'PDF', '.pdf'],
  ['docx', 'Word', '.docx'],
  ['md', 'Markdown', '.md'],
  ['text', 'Plain text', '.txt'],
  ['srt', 'Subtitles', '.srt'],
  ['vtt', 'Web subtitles', '.vtt'],
  ['csv', 'Facts as a spreadsheet', '.csv'],
  ['ics', 'Dates for a calendar', '.ics'],
  ['json', 'Everything, as data', '.json'],
];
/** Long enough for the browser to have taken the bytes. */
const KEEP_FILE_MS = 60_000;

/** Electron asks where to save it, and a browser does as its settings say. */
async function download(id: string, format: ExportFormat): Promise<void> {
  const { name, base64, warning } = await engine.call('exportMeeting', { id, format });
  const text = atob(base64);
  const bytes = new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
  const href = URL.createObjectURL(new Blob([bytes], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_FILE_MS);
  if (warning) notify({ message: warning });
}

/** The `copy` event needs no permission, where `navigator.clipboard` does. */
async function copyNotes(id: string): Promise<void> {
  const { html, text } = await engine.call('getRichNotes', { id });
  const fill = (event: ClipboardEvent): void => {
    event.clipboardData?.setData('text/html', html);
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
  };
  document.addEventListener('copy', fill);
  const isCopied = document.execCommand('copy');
  document.removeEventListener('copy', fill);
  if (!isCopied) throw new Error('The browser did not let Earmark copy. Try again, or export the notes.');
  notify({ message: 'The notes are copied. Paste them into an email or a document.', isPassing: true });
}

export function ExportMenu({ id }: { id: string }): ReactNode {
  const menuId = useId();
  const menu = useRef<HTMLFieldSetElement>(null);
  const place = (): void => {
    const { bottom, right } = menu.current!.previousElementSibling!.getBoundingClientRect();
    Object.assign(menu.current!.style, {
      top: `${bottom + 4}px`,
      right: `${innerWidth - right}px`,
      maxHeight: `${innerHeight - bottom - 12}px`,
    });
  };
  useEffect(() => {
    // After the layout has followed the new width.
    const onResize = (): unknown => requestAnimationFrame(() => menu.current && place());
    window.addEventListener('resize', onResize);
    return () => window.removeEventListener('resize', onResize);
  });
  const onKeyDown = (event: KeyboardEvent): void => {
    if ((event.key !== 'ArrowDown' && event.key !== 'ArrowUp') || !menu.current!.matches(':popover-open'))
      return;
    event.preventDefault();
    const items = [...menu.current!.querySelectorAll('button')];
    const at = items.indexOf(event.target as HTMLButtonElement);
    items.at(event.key === 'ArrowDown' ? (at + 1) % items.length : Math.max(at, 0) - 1)!.focus();
  };
  const item = (run: () => Promise<void>, name: string, hint?: string): ReactNode => (
    <button
      key={name}
      popoverTarget={menuId}
      popoverTargetAction="hide"
      onClick={() => attempt(run())}
      onKeyDown={onKeyDown}
    >
      {name} <span className="meta">{hint}</span>
    </button>
  );
  return (
    <>
      <button
        className="icon-button"
        aria-label="Export"
        title="Export"
        popoverTarget={menuId}
        onClick={place}
        onKeyDown={onKeyDown}
      >
        <Share />
      </button>
      <fieldset ref={menu} id={menuId} popover="auto" className="export-menu floating" aria-label="Export as">
        {item(() => copyNotes(id), 'Copy the notes')}
        <hr />
        {CHOICES.map(([format, name, extension]) => item(() => download(id, format), name, extension))}
      </fieldset>
    </>
  );
}
