import { Check } from 'lucide-react';
import type { ReactNode } from 'react';

interface Props {
  title: string;
  isDone?: boolean;
  action?: ReactNode;
  children: ReactNode;
}

export function Step({ title, isDone = false, action, children }: Props): ReactNode {
  return (
    <li className={isDone ? 'step done' : 'step'}>
      <span className="step-sign">{isDone && <Check aria-label="Done" />}</span>
      <div className="step-text">
        <strong>{title}</strong>
        <div>{children}</div>
      </div>
      {action}
    </li>
  );
}
