import type { ReactNode } from 'react';
import type { AppState } from '../../electron/contract/events';
import { VOCABULARY_LIMITS } from '../../electron/contract/limits';
import type { ComputeInUse } from '../../electron/contract/models';
import { audioDestination } from '../../electron/contract/settings';
import { changeSettings, prepareSpeech, useApp } from '../engine/app-state';
import { ModelPicker } from '../models/model-picker';
import { SpeechBanner } from '../models/speech-banner';
import { ChoiceField, Field, TextField } from '../controls/fields';
import { LANGUAGE_CHOICES } from './languages';

const PROVIDER_NAMES: Record<ComputeInUse['provider'], string> = {
  cpu: 'the processor',
  cuda: 'the graphics card, through CUDA',
  dml: 'the graphics card, through DirectML',
  coreml: 'Core ML',
  webgpu: 'the graphics card, through WebGPU',
};

function computeInUse({ speech, settings }: AppState): string | undefined {
  if (speech.status !== 'ready') return undefined;
  const server = audioDestination({ ...settings, speechModel: speech.model });
  if (server) return `Now running on ${server}, the server that you named.`;
  return `Now running on ${PROVIDER_NAMES[speech.compute.provider]}. ${speech.compute.reason}`;
}

async function saveVocabulary(text: string): Promise<void> {
  const vocabulary = [...new Set(text.split(/[,;\t\n，、]/).map((term) => term.trim()))].filter(Boolean);
  if (vocabulary.length > VOCABULARY_LIMITS.terms)
    throw new Error(`Keep to ${VOCABULARY_LIMITS.terms} terms. This is ${vocabulary.length}.`);
  if (vocabulary.some((term) => term.length > VOCABULARY_LIMITS.characters)) {
    throw new Error(`A term may have ${VOCABULARY_LIMITS.characters} characters. Put commas between terms.`);
  }
  await changeSettings({ vocabulary });
}

export function SpeechSettings(): ReactNode {
  const { language, vocabulary, compute, mode } = useApp((app) => app.settings);
  const inUse = useApp(computeInUse);
  return (
    <section>
      <h2>Speech</h2>
      <Field label="Speech model" control={({ id }) => <ModelPicker id={id} />} />
      <SpeechBanner />
      <ChoiceField
        label="Language"
        hint="Naming it helps with short sentences. Nothing is translated."
        value={language ?? ''}
        choices={[['', 'Detect it'], ...LANGUAGE_CHOICES]}
        save={(code) => changeSettings({ language: code || null })}
      />
      <TextField
        label="Vocabulary"
        hint="Names and terms to spell your way, with commas between them."
        type="lines"
        value={vocabulary.join(', ')}
        save={saveVocabulary}
      />
      <ChoiceField
        label="Run on"
        hint={inUse}
        value={compute}
        choices={[
          ['auto', 'Whichever is faster'],
          ['cpu', 'The processor (CPU)'],
          ['gpu', 'The graphics card (GPU)'],
        ]}
        save={(choice) => changeSettings({ compute: choice }).then(prepareSpeech)}
      />
      <ChoiceField
        label="Listen to"
        hint="All sound catches very quiet speech, and speech over music. It uses more power, and applies from the next recording."
        value={mode}
        choices={[
          ['segmented', 'Speech only'],
          ['continuous', 'All sound'],
        ]}
        save={(choice) => changeSettings({ mode: choice })}
      />
    </section>
  );
}
