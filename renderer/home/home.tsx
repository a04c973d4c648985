import './home.css';
import { MicOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { ActionButton } from '../controls/action-button';
import { Banner } from '../controls/banner';
import { useQuery } from '../engine/query';
import { ImportButton } from '../library/import-controls';
import { LibraryProblem } from '../library/library-problem';
import { ServerSigns } from '../models/server-signs';
import { SpeechBanner } from '../models/speech-banner';
import { startRecording, useRecording } from '../recording/store';
import { FirstRun } from './first-run';

export function Home(): ReactNode {
  const { data: meetings, error } = useQuery('listMeetings', {}, ['meeting', 'deleted']);
  const refusal = useRecording((state) => state.refusal);
  if (!meetings && !error) return null;
  if (error) {
    return (
      <div className="page home">
        <img src="icon.svg" alt="" width={44} height={44} />
        <h1>Earmark cannot record yet</h1>
        <LibraryProblem error={error} />
      </div>
    );
  }
  const isFirstRun = meetings?.length === 0;
  return (
    <div className="page home">
      <img src="icon.svg" alt="" width={44} height={44} />
      <h1>{isFirstRun ? 'Welcome to Earmark' : 'Ready when you are'}</h1>
      <p className="lead">
        Earmark writes down a meeting as it happens, and picks out the decisions, actions and dates, each with
        the words that prove it.
      </p>
      <div className="home-start">
        <ActionButton className="button primary" run={startRecording} busyLabel="Starting…">
          Start recording
        </ActionButton>
        <ImportButton className="button" />
        <ServerSigns otherwise="Everything stays on this computer." />
      </div>
      {refusal && (
        <Banner icon={MicOff} tone="problem" title="The recording could not start">
          {refusal}
        </Banner>
      )}
      {isFirstRun ? <FirstRun /> : <SpeechBanner />}
      {!isFirstRun && (
        <p className="meta">Ask the others before you record them. In many places the law requires it.</p>
      )}
    </div>
  );
}
