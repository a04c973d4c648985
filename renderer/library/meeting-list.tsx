import './library.css';
import { useState, type ReactNode } from 'react';
import type { MeetingSummary } from '../../electron/contract/meeting';
import { formatDay, formatDuration, formatTime } from '../controls/format';
import { useQuery } from '../engine/query';
import { NavLink } from '../shell/nav-link';
import { useImports } from './imports';

const PAGE_SIZE = 100;

function byDay(meetings: MeetingSummary[]): [string, MeetingSummary[]][] {
  const days = new Map<string, MeetingSummary[]>();
  for (const meeting of meetings) {
    const day = formatDay(new Date(meeting.startedAt));
    days.set(day, [...(days.get(day) ?? []), meeting]);
  }
  return [...days];
}

function MeetingLink({ meeting }: { meeting: MeetingSummary }): ReactNode {
  const { id, title, startedAt, duration, state } = meeting;
  const time = formatTime(new Date(startedAt));
  // A meeting is first named after its time, which the engine may write with other spaces.
  const isTimeInTitle = title.replace(/\s/g, '').includes(time.replace(/\s/g, ''));
  const isImporting = useImports(({ imports }) => imports.some((job) => job.meeting === id));
  const status = { recording: 'Recording', interrupted: 'Interrupted', finished: formatDuration(duration) };
  return (
    <NavLink to={{ page: 'meeting', id }}>
      <span className="meeting-link-title" dir="auto">
        {title}
      </span>
      <span className="meta">
        {!isTimeInTitle && `${time} · `}
        {isImporting ? 'Importing' : <span className={state}>{status[state]}</span>}
      </span>
    </NavLink>
  );
}

export function MeetingList(): ReactNode {
  const { data: meetings, error } = useQuery('listMeetings', {}, ['meeting', 'deleted']);
  const [count, setCount] = useState(PAGE_SIZE);
  return (
    <div className="meeting-list">
      {!meetings?.length && (
        <p className="meta">{error ? 'The meetings cannot be listed.' : meetings && 'No meetings yet.'}</p>
      )}
      {byDay(meetings?.slice(0, count) ?? []).map(([day, ofDay]) => (
        <div key={day}>
          <p className="label">{day}</p>
          <ul aria-label={day}>
            {ofDay.map((meeting) => (
              <li key={meeting.id}>
                <MeetingLink meeting={meeting} />
              </li>
            ))}
          </ul>
        </div>
      ))}
      {meetings && meetings.length > count && (
        <button className="link" onClick={() => setCount(count + PAGE_SIZE)}>
          Show earlier meetings
        </button>
      )}
    </div>
  );
}
