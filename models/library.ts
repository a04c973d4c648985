import type { ModelInfo } from '../electron/contract/models';
import { isInstalled, modelEntries } from './cache';
import { inCatalogue, type ModelEntry } from './catalogue';
import { readHealth, type Health } from './health';

/** Interim text reads an utterance several times, and a video call wants the processor too. */
const LIVE_SPEED = { batch: 8, streaming: 2 };
/** Recommended while no model has been measured. */
const FIRST_MODEL = 'whisper-base';

type Known = ModelEntry & Health & Pick<ModelInfo, 'installed' | 'estimatedSpeed'>;

/** The speed of a model of cost 1, from the fastest measurement, since a busy computer only slows one. */
function unitSpeed(models: Known[]): number | undefined {
  const speeds = models.flatMap(({ speed, merit }) => (speed && merit ? [speed * merit.cost] : []));
  return speeds.length > 0 ? Math.max(...speeds) : undefined;
}

/** A measured model gets an estimate only where a heavier one of its family shows that the computer was busy. */
function estimateSpeed({ family, streaming, merit, speed }: Known, models: Known[]): number | undefined {
  if (!merit) return undefined;
  const heavier = models.filter(
    (other) =>
      other.family === family && other.streaming === streaming && (other.merit?.cost ?? 0) > merit.cost,
  );
  const unit = unitSpeed(speed === undefined ? models : heavier) ?? 0;
  const estimate = Number((unit / merit.cost).toPrecision(2));
  return estimate > (speed ?? 0) ? estimate : undefined;
}

function recommend(models: Known[], language: string): string | undefined {
  const usable = models
    .filter((model) => model.merit && !model.setAside && model.languages?.includes(language))
    .sort((a, b) => b.merit!.accuracy - a.merit!.accuracy);
  const keepsUp = (model: Known): boolean => {
    const speed = model.estimatedSpeed ?? model.speed;
    return speed === undefined
      ? model.id === FIRST_MODEL
      : speed >= LIVE_SPEED[model.streaming ? 'streaming' : 'batch'];
  };
  return (usable.find(keepsUp) ?? usable.at(-1))?.id;
}

/** The recommendation is for `language`, or without one for the system's. */
export function listModels(language?: string | null): ModelInfo[] {
  const measured = modelEntries().map((entry): Known => {
    const installed = isInstalled(entry.id);
    return { ...entry, installed, ...(installed && readHealth(entry.id)) };
  });
  const models = measured.map((model) => ({ ...model, estimatedSpeed: estimateSpeed(model, measured) }));
  const spoken = language ?? Intl.DateTimeFormat().resolvedOptions().locale.split('-')[0]!;
  const recommended = recommend(models, spoken);
  return models.map((model) => {
    const { id, kind, name, bytes, licence, installed, languages, streaming, speed, setAside } = model;
    return {
      id,
      kind,
      name,
      bytes,
      licence,
      installed,
      languages,
      streaming,
      speed,
      setAside,
      estimatedSpeed: model.estimatedSpeed,
      recommended: id === recommended || undefined,
      addedFrom: inCatalogue(id) ? undefined : model.source,
    };
  });
}
