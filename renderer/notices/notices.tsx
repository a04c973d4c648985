import './notices.css';
import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from '../controls/icon-button';
import { attempt, closeNotice, useNotices, type Notice } from './store';

function NoticeCard({ notice }: { notice: Notice }): ReactNode {
  const { message, undo } = notice;
  return (
    <div className="notice floating">
      <p>{message}</p>
      {undo && (
        <button
          className="link"
          onClick={() => {
            closeNotice(notice);
            attempt(undo());
          }}
        >
          Undo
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
