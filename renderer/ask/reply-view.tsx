import { useState, type ReactNode } from 'react';
import type { AnswerEvidence } from '../../electron/contract/answer';
import type { Reply } from '../../electron/contract/replies';
import { formatClock } from '../controls/format';
import { useMeetingView } from '../meeting/store';
import { jumpTo } from '../search/jump';
import { useAsk } from './store';

const FIRST_QUOTES = 2;

function Source({ evidence }: { evidence: AnswerEvidence }): ReactNode {
  const isOpen = useMeetingView(({ meeting }) => meeting?.id === evidence.meeting);
  return (
    <button
      className="quote"
      title="Show in the transcript"
      onClick={() => jumpTo(evidence.meeting, [evidence])}
    >
      <q dir="auto">{evidence.quote}</q>
      <span className="quote-time">
        {[!isOpen && evidence.title, evidence.speaker, formatClock(evidence.time)]
          .filter(Boolean)
          .join(' · ')}
      </span>
    </button>
  );
}

export function useProblem(reply: Reply | undefined): string | undefined {
  const unheard = useAsk((state) => state.unheard);
  return (
    reply?.problem ?? (unheard && unheard.generation === reply?.generation ? unheard.problem : undefined)
  );
}

export function ReplyView({ reply }: { reply: Reply }): ReactNode {
  const [showsAll, setShowsAll] = useState(false);
  const problem = useProblem(reply) ?? reply.answer?.warning;
  const evidence = reply.answer?.evidence ?? [];
  const hidden = showsAll ? 0 : Math.max(0, evidence.length - FIRST_QUOTES);
  return (
    <article className="reply" aria-busy={reply.writing === 'running'}>
      <p className="reply-question" dir="auto">
        {reply.question}
      </p>
      <p className={reply.answer?.found === false ? 'reply-answer empty' : 'reply-answer'} dir="auto">
        {reply.text || (reply.writing === 'running' && <span className="empty">Looking…</span>)}
        {reply.writing === 'interrupted' && <span className="meta"> Stopped.</span>}
      </p>
      {evidence.slice(0, evidence.length - hidden).map((each, index) => (
        <Source key={index} evidence={each} />
      ))}
      {hidden > 0 && (
        <button className="link meta" onClick={() => setShowsAll(true)}>
          {hidden} more {hidden === 1 ? 'quote' : 'quotes'}
        </button>
      )}
      {problem && (
        <p className="ask-problem" role="alert">
          {problem}
        </p>
      )}
    </article>
  );
}
