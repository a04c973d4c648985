import type { ReactNode } from 'react';
import type { Fact } from '../../electron/contract/facts';
import { dateFromDue, daysFromToday, formatAmount, formatDate } from '../controls/format';

/** Who, when and how much, on one quiet line. */
export function FactSlots({ fact, children }: { fact: Fact; children?: ReactNode }): ReactNode {
  const { kind, status, owner, amount, unit, source, edited } = fact;
  const due = fact.due === undefined ? undefined : dateFromDue(fact.due);
  const isOverdue = due && kind === 'action' && status === 'open' && daysFromToday(due) < 0;
  return (
    <span className="fact-slots meta">
      {owner && <bdi>{owner}</bdi>}
      {due && (
        <span className={isOverdue ? 'overdue' : undefined}>
          {isOverdue && 'Was due '}
          {formatDate(due)}
        </span>
      )}
      {amount !== undefined && <span>{formatAmount(amount, unit)} </span>}
      {kind === 'question' && status === 'done' && <span>Answered</span>}
      {status === 'superseded' && <span>Changed later</span>}
      {source === 'user' ? <span>Added by you</span> : edited && status === 'open' && <span>Edited</span>}
      {children}
    </span>
  );
}
