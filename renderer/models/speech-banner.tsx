import { Download, Loader, RotateCw, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { Banner } from '../controls/banner';
import { DownloadBar } from '../controls/download-bar';
import { prepareSpeech, useApp } from '../engine/app-state';
import { useModelName } from './catalogue';
import { SwitchBanner } from './switch-banner';

/** Shows the speech model's state, unless it is simply ready. */
export function SpeechBanner(): ReactNode {
  const speech = useApp((app) => app.speech);
  const next = useApp((app) => app.nextSpeech);
  const isRecording = useApp(({ recording }) => recording !== null);
  const name = useModelName(speech.model);
  const meanwhile = isRecording
    ? 'The audio is being saved, and the text will catch up.'
    : 'You can record already. The text will catch up.';

  switch (speech.status) {
    case 'downloading':
      return (
        <Banner icon={Download} title={`Downloading the speech model, ${name}`}>
          {meanwhile}
          <DownloadBar progress={speech} />
        </Banner>
      );
    case 'loading':
      return (
        <Banner icon={Loader} title={`Getting ${name} ready`}>
          {isRecording ? meanwhile : 'This takes longest the first time.'}
        </Banner>
      );
    case 'restarting':
      return (
        <Banner icon={RotateCw} tone="caution" title="The speech model stopped, and is restarting">
          {meanwhile}
        </Banner>
      );
    case 'failed': {
      const retry = (
        <button className="button" onClick={prepareSpeech}>
          Try again
        </button>
      );
      return (
        <Banner icon={TriangleAlert} tone="problem" title={`${name} is not ready`} action={retry}>
          {speech.message} {isRecording && 'The audio is being saved.'}
        </Banner>
      );
    }
    default:
      return next && <SwitchBanner inUse={speech.model} next={next} />;
  }
}
