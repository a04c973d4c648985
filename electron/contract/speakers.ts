import * as z from 'zod';

/** Once this model is installed, every new meeting has its voices told apart. */
export const SPEAKER_MODEL = 'wespeaker-resnet34';

const id = z.string().min(1).max(200);

export const speakerNameSchema = z
  .string()
  .trim()
  .min(1, 'A name cannot be empty')
  .max(100, 'A name can have up to 100 characters')
  .regex(/^\P{Cc}*$/u, 'A name must be one line');

/** The changed lines and facts are stored, and sent as `segment` and `fact` events. */
export const speakerCommandSchemas = {
  /** Renames a speaker in every line and as the owner of facts. A name that another speaker has merges the two. */
  renameSpeaker: z.object({ meeting: id, from: z.string().min(1).max(1000), to: speakerNameSchema }),
  /** Downloads the speaker model if need be, and tells apart the voices of a stored meeting. */
  findSpeakers: z.object({ meeting: id }),
};

export interface SpeakerSummary {
  name: string;
  lines: number;
  seconds: number;
}

export interface SpeakerCommandResults {
  renameSpeaker: SpeakerSummary[];
  findSpeakers: SpeakerSummary[];
}

/** In the order in which they first spoke. */
export function speakersOf(
  lines: { speaker: string | null; start: number; end: number }[],
): SpeakerSummary[] {
  const speakers = new Map<string, SpeakerSummary>();
  for (const { speaker: name, start, end } of lines) {
    if (name === null) continue;
    const { lines: count = 0, seconds = 0 } = speakers.get(name) ?? {};
    speakers.set(name, {
      name,
      lines: count + 1,
      seconds: Math.round((seconds + end - start) * 1000) / 1000,
    });
  }
  return [...speakers.values()];
}
