import './ask.css';
import { Square, X } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { TEXT_LIMITS } from '../../electron/contract/limits';
import type { ListeningState } from '../../electron/contract/replies';
import { IconButton } from '../controls/icon-button';
import { attempt } from '../notices/store';
import { stopListening, useListening } from './listening';
import { ReplyView } from './reply-view';
import { ask, interrupt, isUnderWay, newConversation, prepareReplies, useAsk } from './store';
import { HandsFree, Mute, PushToTalk } from './talk-buttons';
import { VoiceDownload } from './voice-download';

const PROMPTS: Partial<Record<ListeningState['status'], string>> = {
  opening: 'Opening the microphone…',
  listening: 'Listening…',
  waiting: 'Say “Hey assistant”, then ask',
};

function Replies({ meeting }: { meeting: string | null }): ReactNode {
  const replies = useAsk((state) => state.replies).filter(({ question }) => question !== null);
  const log = useRef<HTMLDivElement>(null);
  const last = replies.at(-1);
  useEffect(() => {
    // The start of a long answer matters more than the end of its quotes.
    log.current?.scrollTo({
      top: (log.current.lastElementChild as HTMLElement).offsetTop - 12,
    });
  }, [last?.generation, last?.text, last?.answer]);
  if (!last) return null;
  const clear = (): void => {
    stopListening(true);
    newConversation(meeting);
  };
  return (
    <div className="replies">
      {/* oxlint-disable-next-line jsx-a11y/no-noninteractive-tabindex -- it scrolls, so the keyboard must reach it */}
      <div ref={log} role="log" aria-label="Answers" tabIndex={0}>
        {replies.map((reply) => (
          <ReplyView key={reply.generation} reply={reply} />
        ))}
      </div>
      <IconButton icon={X} label="Clear the answers" onClick={clear} />
    </div>
  );
}

/** `meeting` is null to ask all meetings. */
export function AskPanel({ meeting }: { meeting: string | null }): ReactNode {
  const [draft, setDraft] = useState('');
  const conversation = useAsk((state) => state.conversation);
  const listening = useListening(({ state }) => (state?.conversation === conversation ? state : null));
  const isBusy = useAsk(({ replies }) => isUnderWay(replies.at(-1)));
  useEffect(() => {
    newConversation(meeting);
    return () => {
      stopListening(true);
      newConversation(null);
    };
  }, [meeting]);
  const subject = meeting ? 'Ask about this meeting' : 'Ask about all your meetings';
  return (
    <section className="ask" aria-label="Questions">
      <Replies meeting={meeting} />
      <VoiceDownload />
      {listening?.problem && (
        <p className="ask-problem" role="alert">
          {listening.problem}
        </p>
      )}
      <form
        onSubmit={(event) => {
          event.preventDefault();
          if (listening?.status === 'closed') useListening.setState({ state: null });
          if (draft.trim()) attempt(ask(draft).then(() => setDraft('')));
        }}
      >
        <input
          dir="auto"
          aria-label={subject}
          placeholder={listening?.text || (listening && PROMPTS[listening.status]) || `${subject}…`}
          maxLength={TEXT_LIMITS.question}
          value={draft}
          onFocus={prepareReplies}
          onChange={({ target }) => setDraft(target.value)}
        />
        {isBusy && <IconButton icon={Square} label="Stop the answer (Esc)" onClick={interrupt} />}
        <Mute />
        <HandsFree />
        <PushToTalk />
      </form>
    </section>
  );
}
