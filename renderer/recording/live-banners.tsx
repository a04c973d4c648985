import { Hourglass, MicOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { Banner } from '../controls/banner';
import { formatDuration } from '../controls/format';
import { useApp } from '../engine/app-state';
import { hrefOf } from '../shell/route';
import { useRecording } from './store';

const SILENT_SECONDS = 8;

export function SilenceBanner(): ReactNode {
  const isSilent = useRecording(
    ({ time, lastSoundTime }) => time - (lastSoundTime ?? time) >= SILENT_SECONDS,
  );
  return (
    isSilent && (
      <Banner icon={MicOff} tone="caution" title="The microphone is silent">
        Check that it is not muted, or stop and choose another one.
      </Banner>
    )
  );
}

export function LagBanner(): ReactNode {
  const lag = useRecording((state) => (state.isBehind ? Math.round(state.lag) : null));
  // While the model is not ready, its own banner explains the wait.
  const isReady = useApp(({ speech }) => speech.status === 'ready');
  if (!isReady || lag === null) return null;
  const action = (
    <a className="button" href={hrefOf({ page: 'models' })}>
      Choose a faster model
    </a>
  );
  return (
    <Banner icon={Hourglass} tone="caution" title="The transcript is running behind" action={action}>
      About {formatDuration(lag)} of speech is waiting. It is saved, and all of it will be written down.
    </Banner>
  );
}
