import type { ReactNode } from 'react';
import type { OpenAction } from '../../electron/contract/facts';
import { Page } from '../controls/page';
import { useQuery } from '../engine/query';
import { resetView } from '../meeting/store';
import { attempt } from '../notices/store';
import { hrefOf } from '../shell/route';
import { closeFact } from './edit';
import { FactSlots } from './fact-slots';

function ActionRow({ action: { meeting, fact } }: { action: OpenAction }): ReactNode {
  return (
    <li className="fact">
      <input
        type="checkbox"
        aria-label={`Done: ${fact.text}`}
        checked={false}
        onChange={() => attempt(closeFact(meeting.id, fact, 'done'))}
      />
      <a
        className="fact-body fact-summary"
        href={hrefOf({ page: 'meeting', id: meeting.id })}
        onClick={() => resetView({ selectedFact: fact.id, shown: fact.evidence })}
      >
        <span className="fact-text" dir="auto">
          {fact.text}
        </span>
        <FactSlots fact={fact}>
          <span>
            <bdi>{meeting.title}</bdi>
          </span>
        </FactSlots>
      </a>
    </li>
  );
}

export function OpenActions(): ReactNode {
  const { data: actions, error } = useQuery('listOpenActions', {}, ['fact', 'meeting', 'deleted']);
  const lead =
    actions?.length === 0 ? 'Nothing is open. Actions from all your meetings gather here.' : undefined;
  return (
    <Page title="Open actions" lead={error ?? lead ?? 'From all your meetings, the earliest deadline first.'}>
      <ul className="open-actions">
        {actions?.map((action) => (
          <ActionRow key={`${action.meeting.id} ${action.fact.id}`} action={action} />
        ))}
      </ul>
    </Page>
  );
}
