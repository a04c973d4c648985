import { useEffect, useState, type ReactNode } from 'react';
import type { Segment } from '../../electron/contract/meeting';
import { useMirror } from '../engine/app-state';
import { engine } from '../engine/client';

const KEPT_LINES = 5;
const announced = new Set<string>();

/** Reads the live meeting's finals to a screen reader. The transcript cannot: it adds old lines as it scrolls. */
export function Announcer(): ReactNode {
  const [lines, setLines] = useState<Segment[]>([]);
  useEffect(
    () =>
      engine.subscribe((event) => {
        if (event.type !== 'segment' || !event.final || !event.segment.text) return;
        if (event.meeting !== useMirror.getState().app?.recording?.meeting) return;
        const { segment } = event;
        // A line comes again when it is corrected, or its speaker changes.
        if (announced.has(`${event.meeting} ${segment.id}`)) return;
        announced.add(`${event.meeting} ${segment.id}`);
        setLines((said) => [...said.filter(({ id }) => id !== segment.id), segment].slice(-KEPT_LINES));
      }),
    [],
  );
  return (
    <div className="unseen" role="log" aria-label="Latest speech">
      {lines.map(({ id, speaker, text, language }) => (
        <p key={id} lang={language}>
          {speaker ? `${speaker}: ${text}` : text}
        </p>
      ))}
    </div>
  );
}
