import { ArrowLeftRight, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ModelState } from '../../electron/contract/models';
import { ActionButton } from '../controls/action-button';
import { Banner } from '../controls/banner';
import { DownloadBar } from '../controls/download-bar';
import { prepareSpeech } from '../engine/app-state';
import { chooseSpeechModel, useModelName } from './catalogue';

/** A new model is on its way, or did not make it, while the one in use goes on working. */
export function SwitchBanner({ inUse, next }: { inUse: string; next: ModelState }): ReactNode {
  const [oldName, newName] = [useModelName(inUse), useModelName(next.model)];
  const keep = inUse !== next.model && (
    <ActionButton run={() => chooseSpeechModel(inUse)}>Keep {oldName}</ActionButton>
  );
  if (next.status === 'failed') {
    const actions = (
      <div className="choose-and-go">
        <button className="button" onClick={prepareSpeech}>
          Try again
        </button>
        {keep}
      </div>
    );
    return (
      <Banner icon={TriangleAlert} tone="problem" title={`Could not switch to ${newName}`} action={actions}>
        {next.message} {oldName} is still in use.
      </Banner>
    );
  }
  return (
    <Banner icon={ArrowLeftRight} title={`Switching to ${newName}`} action={keep}>
      Nothing is missed while it gets ready.
      {next.status === 'downloading' && <DownloadBar progress={next} />}
    </Banner>
  );
}
