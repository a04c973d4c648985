import { RefreshCw } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { create } from 'zustand';
import { ActionButton } from '../controls/action-button';
import { Banner } from '../controls/banner';
import { useApp } from '../engine/app-state';
import { engine } from '../engine/client';
import { ModelSelect } from '../models/model-picker';
import { attempt } from '../notices/store';

/** By meeting: the user is choosing a model, or the work is this far along. It outlasts the meeting's screen. */
const useSteps = create<Record<string, 'choosing' | { done: number } | undefined>>(() => ({}));

function close(id: string): void {
  useSteps.setState({ [id]: undefined });
}

async function run(id: string, model: string): Promise<void> {
  useSteps.setState({ [id]: { done: 0 } });
  await engine.call('transcribeAgain', { id, model }).finally(() => close(id));
}

engine.subscribe((event) => {
  if (event.type === 'progress') useSteps.setState({ [event.id]: { done: event.done } });
  if (event.type === 'meeting') close(event.summary.id);
});

export function TranscribeAgainButton({ id }: { id: string }): ReactNode {
  const step = useSteps((steps) => steps[id]);
  const toggle = (): void =>
    useSteps.setState({ [id]: step === 'choosing' ? undefined : (step ?? 'choosing') });
  return (
    <button className="link" aria-expanded={step !== undefined} onClick={toggle}>
      Transcribe again
    </button>
  );
}

export function TranscribeAgainBanner({ id }: { id: string }): ReactNode {
  const step = useSteps((steps) => steps[id]);
  const [model, setModel] = useState(useApp(({ settings }) => settings.speechModel));
  if (!step) return null;
  if (step === 'choosing') {
    const action = (
      <div className="choose-and-go">
        <ModelSelect value={model} onChange={setModel} />
        <button className="button primary" onClick={() => attempt(run(id, model))}>
          Start
        </button>
      </div>
    );
    return (
      <Banner icon={RefreshCw} title="Transcribe again from the saved audio" action={action}>
        Facts that you edited or added are kept.
      </Banner>
    );
  }
  const cancel = (
    <ActionButton run={() => engine.call('cancelTranscribeAgain', { id }).then(() => close(id))}>
      Cancel
    </ActionButton>
  );
  return (
    <Banner icon={RefreshCw} title="Transcribing again" action={cancel}>
      <div className="download-bar">
        <progress aria-label="Transcribed so far" value={step.done} />
        <span>{step.done > 0 ? `${Math.floor(step.done * 100)}%` : 'Getting the model ready'}</span>
      </div>
    </Banner>
  );
}
