import type { ReactNode } from 'react';
import { useApp } from '../engine/app-state';
import { useModelName } from '../models/catalogue';
import { SpeechBanner } from '../models/speech-banner';
import { MicrophoneCheck } from './microphone-check';
import { Step } from './step';

/** What to see to before the first meeting. None of it blocks recording. */
export function FirstRun(): ReactNode {
  const { model, status } = useApp(({ speech }) => speech);
  const name = useModelName(model);
  return (
    <ol className="first-run" aria-label="Before your first meeting">
      <MicrophoneCheck />
      <Step title="Get the speech model" isDone={status === 'ready'}>
        {status === 'ready' && `${name} is ready.`}
        <SpeechBanner />
      </Step>
      <Step title="Ask the others before you record them">
        In many places the law requires everyone’s consent.
      </Step>
    </ol>
  );
}
