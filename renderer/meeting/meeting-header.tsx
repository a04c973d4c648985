import type { ReactNode } from 'react';
import { formatClock, formatDay, formatDuration, formatTime } from '../controls/format';
import { useApp } from '../engine/app-state';
import { ModelPicker } from '../models/model-picker';
import { ServerSigns } from '../models/server-signs';
import { LevelMeter } from '../recording/level-meter';
import { useRecording } from '../recording/store';
import { useMeeting } from './store';

function LiveDetails(): ReactNode {
  const clock = useRecording(({ time }) => formatClock(time));
  return (
    <>
      <span className="live-clock" role="timer" aria-label="Time recorded">
        {clock}
      </span>
      <LevelMeter />
      <ModelPicker className="quiet" />
      <ServerSigns />
    </>
  );
}

function PastDetails(): ReactNode {
  const started = new Date(useMeeting(({ startedAt }) => startedAt));
  const duration = useMeeting((meeting) => meeting.duration);
  return (
    <span>
      {formatDay(started)}, {formatTime(started)} · {formatDuration(duration)}
    </span>
  );
}

export function MeetingHeader(): ReactNode {
  const id = useMeeting((meeting) => meeting.id);
  const title = useMeeting((meeting) => meeting.title);
  const phase = useApp(({ recording }) => (recording?.meeting === id ? recording.phase : undefined));
  return (
    <div className="meeting-header">
      <h1 dir="auto">{title}</h1>
      <div className="meeting-details">
        {phase === 'recording' && <LiveDetails />}
        {phase === 'finishing' && 'Writing down the last words…'}
        {!phase && <PastDetails />}
      </div>
    </div>
  );
}
