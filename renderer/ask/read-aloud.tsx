import type { ReactNode } from 'react';
import { ActionButton } from '../controls/action-button';
import { useProblem } from './reply-view';
import { interrupt, isUnderWay, readAloud, useAsk } from './store';

export function ReadAloud({ text, children }: { text: string; children: ReactNode }): ReactNode {
  const reply = useAsk(({ replies }) => (replies.at(-1)?.question === null ? replies.at(-1) : undefined));
  const problem = useProblem(reply);
  const isReading = isUnderWay(reply);
  return (
    <div className="read-aloud">
      <ActionButton run={async () => (isReading ? interrupt() : readAloud(text))}>
        {isReading ? 'Stop reading' : children}
      </ActionButton>
      {problem && (
        <p className="ask-problem" role="alert">
          {problem}
        </p>
      )}
    </div>
  );
}
