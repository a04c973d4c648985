import { HardDrive, Hourglass, MicOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { ActionButton } from '../controls/action-button';
import { Banner } from '../controls/banner';
import { formatDuration } from '../controls/format';
import { useApp } from '../engine/app-state';
import { chooseSpeechModel, useModels } from '../models/catalogue';
import { fasterModel } from '../models/faster-model';
import { hrefOf } from '../shell/route';
import { useRecording } from './store';

export function SilenceBanner(): ReactNode {
  const isSilent = useRecording(({ isDead }) => isDead);
  const isStalled = useApp(({ recording }) => recording?.isStalled);
  if (isStalled) {
    return (
      <Banner icon={MicOff} tone="problem" title="No audio is arriving">
        Check that a microphone is plugged in. The recording goes on as soon as one works.
      </Banner>
    );
  }
  return (
    isSilent && (
      <Banner icon={MicOff} tone="caution" title="The microphone is silent">
        Check that it is not muted, or stop and choose another one.
      </Banner>
    )
  );
}

export function DiskBanner(): ReactNode {
  const minutes = useApp(({ recording }) => recording?.diskMinutes);
  return (
    minutes !== undefined && (
      <Banner icon={HardDrive} tone="caution" title="The disk is nearly full">
        There is room for about {formatDuration(minutes * 60)} more. Free some space, or Earmark will stop and
        save the recording.
      </Banner>
    )
  );
}

function FasterModelOffer(): ReactNode {
  const { speech, nextSpeech, settings } = useApp((app) => app);
  const faster = fasterModel(useModels(), speech.model, settings.language);
  if (nextSpeech) return null;
  return faster ? (
    <ActionButton run={() => chooseSpeechModel(faster.id)}>Switch to {faster.name}</ActionButton>
  ) : (
    <a className="button" href={hrefOf({ page: 'models' })}>
      Choose a faster model
    </a>
  );
}

export function LagBanner(): ReactNode {
  const lag = useRecording((state) => (state.isBehind ? Math.round(state.lag) : null));
  // While the model is not ready, its own banner explains the wait.
  const isReady = useApp(({ speech }) => speech.status === 'ready');
  if (!isReady || lag === null) return null;
  return (
    <Banner
      icon={Hourglass}
      tone="caution"
      title="The transcript is running behind"
      action={<FasterModelOffer />}
    >
      About {formatDuration(lag)} of speech is waiting. It is saved, and all of it will be written down.
    </Banner>
  );
}
