import { Refusal } from '../../contract/errors';
import { VOICES } from '../../contract/voice';
import type { Engine } from '../../engine';

/** OpenAI's names stand for what the user chose in the settings. */
const OPENAI_SPEECH_MODEL = /^(whisper-1|gpt-.*transcribe.*)$/;
const OPENAI_VOICE_MODEL = /^(tts-1.*|gpt-.*tts.*)$/;
const OPENAI_VOICE =
  /^(alloy|ash|ballad|cedar|coral|echo|fable|marin|nova|onyx|sage|shimmer|verse|default)$/i;
const LISTED_NAMES = ['whisper-1', 'tts-1'];

export interface ListedModel {
  id: string;
  object: 'model';
  created: number;
  owned_by: string;
}

/** Undefined for the user's choice. */
export function speechModelOf(model: string | undefined): string | undefined {
  return model && !OPENAI_SPEECH_MODEL.test(model) ? model : undefined;
}

function knownVoice(name: string): string | undefined {
  return VOICES.find(({ id, model }) => name === id || name === model)?.id;
}

/** Undefined for the user's choice. Only a known id comes back, so a client can never name a file. */
export function voiceOf(voice: string | undefined, model?: string): string | undefined {
  const ids = VOICES.map(({ id }) => id).join(', ');
  if (model && !OPENAI_VOICE_MODEL.test(model) && !knownVoice(model))
    throw new Refusal(
      `There is no voice model "${model}". Use tts-1, or ${ids}.`,
      'model_not_found',
      'model',
    );
  if (!voice || OPENAI_VOICE.test(voice)) return model && knownVoice(model);
  const id = knownVoice(voice);
  if (id) return id;
  throw new Refusal(
    `There is no voice "${voice}". Use one of OpenAI's, or ${ids}.`,
    'invalid_value',
    'voice',
  );
}

function listed(id: string): ListedModel {
  return { id, object: 'model', created: 0, owned_by: 'earmark' };
}

/** Those that need no download. */
export async function listModels(engine: Engine): Promise<ListedModel[]> {
  const installed = (await engine.call('listModels', {})).filter((model) => model.installed);
  const speech = installed.filter(({ kind }) => kind === 'speech');
  const voices = VOICES.filter(({ model }) => installed.some(({ id }) => id === model));
  return [...LISTED_NAMES, ...[...speech, ...voices].map(({ id }) => id)].map(listed);
}

export async function retrieveModel(engine: Engine, id: string): Promise<ListedModel> {
  const isAlias = OPENAI_SPEECH_MODEL.test(id) || OPENAI_VOICE_MODEL.test(id);
  if (isAlias || (await listModels(engine)).some((model) => model.id === id)) return listed(id);
  throw new Refusal(`No model "${id.slice(0, 100)}" is installed.`, 'model_not_found', 'model');
}
