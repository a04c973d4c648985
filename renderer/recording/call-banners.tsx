import { Pause, VolumeX } from 'lucide-react';
import type { ReactNode } from 'react';
import { ActionButton } from '../controls/action-button';
import { Banner } from '../controls/banner';
import { changeSettings, useApp } from '../engine/app-state';
import { startLoopback, systemAudioAdvice, useLoopback } from './loopback';
import { useRecording } from './store';

/** Where a system withholds its audio, it may give silence and no error. */
const NEVER_HEARD_SECONDS = 20;

export function PausedBanner(): ReactNode {
  const isPaused = useApp(({ recording }) => recording?.paused);
  return (
    isPaused && (
      <Banner icon={Pause} title="Paused">
        Nothing is saved or written down until you resume.
      </Banner>
    )
  );
}

export function SystemAudioBanner(): ReactNode {
  const system = useApp(({ recording }) => recording?.system);
  const pageFault = useLoopback((state) => state.fault);
  const isUnheard = useRecording(
    ({ time, system: { sinceTime, wasHeard } }) =>
      !wasHeard && time - (sinceTime ?? time) >= NEVER_HEARD_SECONDS,
  );
  const fault = system?.fault ?? pageFault;
  if (!system || !(fault || isUnheard)) return null;
  const action = (
    <div className="button-row">
      {system.capture === 'page' && <ActionButton run={startLoopback}>Try again</ActionButton>}
      <ActionButton run={() => changeSettings({ systemAudio: false })}>Turn off</ActionButton>
    </div>
  );
  return fault ? (
    <Banner icon={VolumeX} tone="problem" title="Only the microphone is being recorded" action={action}>
      {fault}
    </Banner>
  ) : (
    <Banner icon={VolumeX} tone="caution" title="No system audio so far" action={action}>
      {system.capture === 'page' ? systemAudioAdvice() : 'Check that the call plays on the default output.'}
    </Banner>
  );
}
