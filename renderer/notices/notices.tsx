import './notices.css';
import { X } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import { IconButton } from '../controls/icon-button';
import { useMirror } from '../engine/app-state';
import { engine } from '../engine/client';
import { attempt, closeNotice, notify, useNotices, type Notice } from './store';

engine.subscribe((event) => {
  if (event.type !== 'notice' && event.type !== 'warning' && event.type !== 'error') return;
  // A silent microphone, lag and a model that failed have banners, which leave when their cause does.
  const { app } = useMirror.getState();
  const hasBanner =
    ('about' in event && event.about) ||
    [app?.speech, app?.nextSpeech].some(
      (model) => model?.status === 'failed' && event.message.startsWith(model.message),
    );
  if (!hasBanner) notify({ message: event.message });
});

function NoticeCard({ notice }: { notice: Notice }): ReactNode {
  const { message, undo, offer = undo && { label: 'Undo', run: undo }, takesFocus } = notice;
  const button = useRef<HTMLButtonElement>(null);
  useEffect(() => (takesFocus ? button.current?.focus() : undefined), [takesFocus]);
  return (
    <div className="notice floating">
      <p>{message}</p>
      {offer && (
        <button
          ref={button}
          className="link"
          onClick={() => {
            closeNotice(notice);
            attempt(offer.run());
          }}
        >
          {offer.label}
        </button>
      )}
      <IconButton icon={X} label="Close message" onClick={() => closeNotice(notice)} />
    </div>
  );
}

export function Notices(): ReactNode {
  const notices = useNotices((state) => state.notices);
  return (
    <section className="notices" aria-label="Messages" aria-live="polite">
      {notices.map((notice) => (
        <NoticeCard key={notice.message} notice={notice} />
      ))}
    </section>
  );
}
