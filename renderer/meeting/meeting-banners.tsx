import { AudioLines, History } from 'lucide-react';
import type { ReactNode } from 'react';
import { ActionButton } from '../controls/action-button';
import { Banner } from '../controls/banner';
import { useApp } from '../engine/app-state';
import { engine } from '../engine/client';
import { useImports } from '../library/imports';
import { SpeechBanner } from '../models/speech-banner';
import { PausedBanner, SystemAudioBanner } from '../recording/call-banners';
import { DiskBanner, LagBanner, SilenceBanner } from '../recording/live-banners';
import { useMeeting } from './store';
import { TranscribeAgainBanner } from './transcribe-again';

export function MeetingBanners(): ReactNode {
  const id = useMeeting((meeting) => meeting.id);
  const state = useMeeting((meeting) => meeting.state);
  const phase = useApp(({ recording }) => (recording?.meeting === id ? recording.phase : undefined));
  const isImporting = useImports(({ imports }) => imports.some(({ meeting }) => meeting === id));
  const finish = (
    <ActionButton run={() => engine.call('finishMeeting', { id })} busyLabel="Transcribing…">
      Finish transcript
    </ActionButton>
  );
  return (
    <div className="meeting-banners">
      {(phase || state !== 'finished') && <SpeechBanner />}
      {phase === 'recording' && <PausedBanner />}
      {phase === 'recording' && <SystemAudioBanner />}
      {phase === 'recording' && <SilenceBanner />}
      {phase === 'recording' && <LagBanner />}
      {phase === 'recording' && <DiskBanner />}
      <TranscribeAgainBanner id={id} />
      {!phase && state === 'interrupted' && (
        <Banner icon={History} tone="caution" title="This meeting was interrupted" action={finish}>
          Its audio is saved, but not all of it has been written down.
        </Banner>
      )}
      {!phase && !isImporting && state === 'recording' && (
        <Banner icon={AudioLines} title="This meeting is still being written down">
          More lines may follow.
        </Banner>
      )}
    </div>
  );
}
