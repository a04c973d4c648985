import type { ReactNode } from 'react';
import { CaptionsButton } from '../captions/captions-button';
import { formatClock, formatDay, formatDuration, formatTime } from '../controls/format';
import { useApp } from '../engine/app-state';
import { DeleteButton } from '../library/delete-button';
import { ExportMenu } from '../library/export-menu';
import { modelName, useModels } from '../models/catalogue';
import { ModelPicker } from '../models/model-picker';
import { ServerSigns } from '../models/server-signs';
import { usePlayback } from '../playback/store';
import { LevelMeter } from '../recording/level-meter';
import { useRecording } from '../recording/store';
import { FindSpeakersButton } from '../speakers/find-speakers';
import { MeetingTitle } from './meeting-title';
import { useMeeting } from './store';
import { TranscribeAgainButton } from './transcribe-again';

function LiveDetails(): ReactNode {
  const clock = useRecording(({ time }) => formatClock(time));
  return (
    <>
      <span className="live-clock" role="timer" aria-label="Time recorded">
        {clock}
      </span>
      <LevelMeter />
      <CaptionsButton />
      <ServerSigns />
      <ModelPicker className="quiet" />
    </>
  );
}

function PastDetails(): ReactNode {
  const { id, startedAt, duration, state, segments } = useMeeting((meeting) => meeting);
  const started = new Date(startedAt);
  const hasAudio = usePlayback(({ seconds }) => seconds > 0);
  const models = useModels();
  const modelNames = [...new Set(segments.flatMap(({ model }) => model ?? []))].map((used) =>
    modelName(models, used),
  );
  const parts = [
    `${formatDay(started)}, ${formatTime(started)}`,
    state !== 'recording' && formatDuration(duration),
    modelNames.join(', '),
  ];
  return (
    <>
      <span>{parts.filter(Boolean).join(' · ')}</span>
      {state === 'finished' && hasAudio && <TranscribeAgainButton id={id} />}
      {state === 'finished' && hasAudio && <FindSpeakersButton />}
    </>
  );
}

export function MeetingHeader(): ReactNode {
  const id = useMeeting((meeting) => meeting.id);
  const title = useMeeting((meeting) => meeting.title);
  const isInUse = useMeeting(({ state }) => state === 'recording');
  const phase = useApp(({ recording }) => (recording?.meeting === id ? recording.phase : undefined));
  return (
    <div className="meeting-header">
      <div className="meeting-top">
        <MeetingTitle />
        <ExportMenu id={id} />
        {!isInUse && <DeleteButton id={id} title={title} />}
      </div>
      <div className="meeting-details">
        {phase === 'recording' && <LiveDetails />}
        {phase === 'finishing' && 'Writing down the last words…'}
        {!phase && <PastDetails />}
      </div>
    </div>
  );
}
