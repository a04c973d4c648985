import { useState, type ReactNode, type SyntheticEvent } from 'react';
import { messageOf } from '../../electron/contract/errors';
import type { ModelInfo } from '../../electron/contract/models';
import { ActionButton } from '../controls/action-button';
import { DownloadBar } from '../controls/download-bar';
import { engine } from '../engine/client';
import { cancelDownload, unlessCancelled, useDownloads } from './downloads';

export function AddModel({ listed }: { listed: ModelInfo[] }): ReactNode {
  const [text, setText] = useState('');
  const [step, setStep] = useState<'typing' | 'adding' | { problem: string }>('typing');
  // Windows puts quotes around a copied path.
  const source = text.trim().replace(/^"(.*)"$/, '$1');
  const [newId, progress] =
    Object.entries(useDownloads()).find(
      ([id, running]) => running && !listed.some((model) => model.id === id),
    ) ?? [];

  const add = (event: SyntheticEvent): void => {
    event.preventDefault();
    if (step === 'adding' || !source) return;
    setStep('adding');
    unlessCancelled(source, engine.call('addModel', { source })).then(
      () => {
        setText('');
        setStep('typing');
      },
      (error: unknown) => setStep({ problem: messageOf(error) }),
    );
  };

  return (
    <section>
      <h2>Add a model</h2>
      <p className="meta">Any Whisper fine-tune or Parakeet export, from Hugging Face or from a folder.</p>
      <form className="choose-and-go" onSubmit={add}>
        <input
          aria-label="Repository or folder"
          placeholder="owner/name, or a folder's path"
          value={text}
          readOnly={step === 'adding'}
          onChange={({ target }) => setText(target.value)}
        />
        {newId && (
          <ActionButton className="link" run={() => cancelDownload(newId, source)}>
            Cancel
          </ActionButton>
        )}
        <button className="button">{step === 'adding' ? 'Adding…' : 'Add'}</button>
      </form>
      {progress && <DownloadBar progress={progress} />}
      {typeof step === 'object' && (
        <p className="field-problem" role="alert">
          {step.problem}
        </p>
      )}
    </section>
  );
}
