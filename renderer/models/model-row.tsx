import type { ReactNode } from 'react';
import type { ModelInfo } from '../../electron/contract/models';
import { ActionButton } from '../controls/action-button';
import { DownloadBar } from '../controls/download-bar';
import { formatBytes, languageName } from '../controls/format';
import { useApp } from '../engine/app-state';
import { engine } from '../engine/client';
import { chooseSpeechModel } from './catalogue';
import { cancelDownload, unlessCancelled, useDownloads } from './downloads';

const MAX_NAMED_LANGUAGES = 3;

function speedOf({ speed, estimatedSpeed }: ModelInfo): string | undefined {
  const times = (value: number): string => `${Number(value.toPrecision(2))}× the speed of speech`;
  if (speed !== undefined) return `Measured here at ${times(speed)}`;
  return estimatedSpeed === undefined ? undefined : `Estimated at ${times(estimatedSpeed)}`;
}

function Description({ model }: { model: ModelInfo }): ReactNode {
  const { bytes, licence, streaming, addedFrom, setAside } = model;
  const names = model.languages?.map(languageName) ?? [];
  const languages = names.length > MAX_NAMED_LANGUAGES ? `${names.length} languages` : names.join(', ');
  const parts = [
    formatBytes(bytes),
    languages,
    streaming && 'Word by word',
    addedFrom ? `Licence: ${licence}` : licence,
    addedFrom && `From ${addedFrom}`,
  ];
  return (
    <>
      <p className="meta" title={names.join(', ')}>
        {parts.filter(Boolean).join(' · ')}
      </p>
      {setAside ? (
        <p className="field-problem">Set aside: {setAside}</p>
      ) : (
        <p className="meta">{speedOf(model)}</p>
      )}
    </>
  );
}

function Actions({ model: { id, kind, installed, setAside } }: { model: ModelInfo }): ReactNode {
  const isChosen = useApp(({ settings }) => settings.speechModel === id);
  const isInUse = useApp(({ speech }) => speech.model === id && speech.status === 'ready');
  const isDownloading = useDownloads((downloads) => downloads[id] !== undefined);
  const isSpeech = kind === 'speech';
  if (!installed && !isChosen) {
    return (
      <>
        {isDownloading && (
          <ActionButton className="link" run={() => cancelDownload(id)}>
            Cancel
          </ActionButton>
        )}
        <ActionButton
          run={() => unlessCancelled(id, engine.call('pullModel', { id }))}
          busyLabel="Downloading…"
        >
          Download
        </ActionButton>
      </>
    );
  }
  return (
    <>
      {installed && !isChosen && !isInUse && (
        <ActionButton className="link" run={() => engine.call('removeModel', { id })}>
          Remove
        </ActionButton>
      )}
      {installed && isSpeech && (
        <ActionButton className="link" run={() => engine.call('measureModel', { id })} busyLabel="Testing…">
          {setAside ? 'Test again' : 'Test speed'}
        </ActionButton>
      )}
      {(isChosen || isInUse) && <span className="model-status">{isInUse ? 'In use' : 'Chosen'}</span>}
      {isSpeech && !isChosen && !isInUse && !setAside && (
        <ActionButton run={() => chooseSpeechModel(id)}>Use</ActionButton>
      )}
    </>
  );
}

export function ModelRow({ model }: { model: ModelInfo }): ReactNode {
  const progress = useDownloads((downloads) => downloads[model.id]);
  return (
    <li className="model" aria-label={model.name}>
      <div>
        <h3>
          {model.name} {model.recommended && <span className="tag">Recommended</span>}
        </h3>
        <Description model={model} />
      </div>
      <div className="button-row">
        <Actions model={model} />
      </div>
      {progress && !model.installed && <DownloadBar progress={progress} />}
    </li>
  );
}
