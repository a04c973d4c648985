import type { ModelInfo } from '../../electron/contract/models';

/** Less of a gain than this would not clear a backlog. */
const LEAST_GAIN = 1.5;

const speedOf = (model: ModelInfo | undefined): number => model?.estimatedSpeed ?? model?.speed ?? NaN;

/** The next step up in speed that knows the same languages, or the chosen one. One that is installed comes first. */
export function fasterModel(
  models: ModelInfo[],
  inUse: string,
  language: string | null,
): ModelInfo | undefined {
  const current = models.find(({ id }) => id === inUse);
  const fits = ({ languages }: ModelInfo): boolean =>
    !languages ||
    (language
      ? languages.includes(language)
      : (current?.languages?.every((code) => languages.includes(code)) ?? false));
  return models
    .filter((model) => model.kind === 'speech' && !model.setAside && fits(model))
    .filter((model) => speedOf(model) >= LEAST_GAIN * speedOf(current))
    .sort((a, b) => Number(b.installed) - Number(a.installed) || speedOf(a) - speedOf(b))[0];
}
