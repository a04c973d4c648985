export interface Turn {
  speaker: string | null;
  start: number;
  end: number;
}

const STEP_SECONDS = 0.01;
const COLLAR_SECONDS = 0.25;

/** The most time that a one-to-one mapping of labels to true speakers gets right. */
function bestMapping(shared: number[][], taken: number[] = []): number {
  const [row, ...rest] = shared;
  if (!row) return 0;
  const choices = row.flatMap((seconds, label) =>
    seconds > 0 && !taken.includes(label) ? seconds + bestMapping(rest, [...taken, label]) : [],
  );
  return Math.max(bestMapping(rest, taken), ...choices);
}

/**
 * The parts of the diarization error, in seconds, with overlap scored and a collar of 0.25 s. A transcript with no
 * labels at all is taken to say that there is one speaker.
 */
export function diarizationError(truth: Turn[], lines: Turn[]) {
  const guess = lines.some(({ speaker }) => speaker)
    ? lines
    : lines.map((line) => ({ ...line, speaker: 'one' }));
  const [speakers, labels] = [truth, guess].map((turns) => [
    ...new Set(turns.flatMap(({ speaker }) => speaker ?? [])),
  ]);
  const shared = speakers!.map(() => labels!.map(() => 0));
  const sum = { speech: 0, undetected: 0, unlabelled: 0, labelled: 0 };
  const last = Math.max(...[...truth, ...guess].map(({ end }) => end));
  for (let time = 0; time < last; time += STEP_SECONDS) {
    if (
      truth.some(({ start, end }) => Math.min(Math.abs(time - start), Math.abs(time - end)) < COLLAR_SECONDS)
    )
      continue;
    const isOn = ({ start, end }: Turn) => start <= time && time < end;
    const [speaking, line] = [new Set(truth.filter(isOn).map(({ speaker }) => speaker!)), guess.find(isOn)];
    sum.speech += speaking.size * STEP_SECONDS;
    sum.undetected += Math.abs(speaking.size - (line ? 1 : 0)) * STEP_SECONDS;
    if (!line || speaking.size === 0) continue;
    sum[line.speaker ? 'labelled' : 'unlabelled'] += STEP_SECONDS;
    if (line.speaker)
      for (const speaker of speaking)
        shared[speakers!.indexOf(speaker)]![labels!.indexOf(line.speaker)]! += STEP_SECONDS;
  }
  return {
    speech: sum.speech,
    undetected: sum.undetected,
    unlabelled: sum.unlabelled,
    wrong: sum.labelled - bestMapping(shared),
  };
}
