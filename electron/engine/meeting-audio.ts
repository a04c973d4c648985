import { existsSync } from 'node:fs';
import type { ArchivePaths } from '../audio/codecs/archive';
import type { AudioWorker } from '../audio/codecs/client';
import { journalSamples, readJournal } from '../audio/journal';
import { samplesFromSeconds, spanLength, type SampleSpan } from '../contract/clock';
import { messageOf } from '../contract/errors';
import type { Store } from '../store/store';

/** All of a meeting's channels, mixed. */
export interface MixedAudio {
  samples: number;
  read(span: SampleSpan): Promise<Float32Array>;
}

/** Each channel's two possible files. Where both exist they hold the same audio. */
export function audioPaths(store: Store, id: string): ArchivePaths[] {
  return store.channels(id).flatMap(({ channel }) => {
    const base = store.audioBase(id, channel);
    return base ? { journal: `${base}.pcm`, archive: `${base}.opus` } : [];
  });
}

export function hasAudio({ journal, archive }: ArchivePaths): boolean {
  return journalSamples(journal) > 0 || existsSync(archive);
}

/** Gives a claimed meeting its journals back, for work that reads the audio again. */
export async function expandAudio(worker: AudioWorker, store: Store, id: string): Promise<void> {
  const samples = samplesFromSeconds(store.getSummary(id).duration);
  for (const paths of audioPaths(store, id)) {
    if (journalSamples(paths.journal) > 0 || !existsSync(paths.archive)) continue;
    await worker.call('expand', { ...paths, samples }).catch((error: unknown) => {
      throw new Error(`The audio of this meeting cannot be unpacked (${messageOf(error)}).`);
    });
  }
}

/** Keeps no file open, so the audio may be compressed or deleted between two reads. */
export function mixedAudio(worker: AudioWorker, store: Store, id: string): MixedAudio {
  const { duration } = store.getSummary(id);
  const channels = audioPaths(store, id).filter(hasAudio);
  return {
    samples: channels.length > 0 ? samplesFromSeconds(duration) : 0,
    async read(span) {
      const mix = new Float32Array(spanLength(span));
      for (const { journal, archive } of channels) {
        const samples =
          journalSamples(journal) > 0
            ? readJournal(journal, span)
            : await worker.call('readArchive', { archive, span });
        for (let i = 0; i < mix.length; i++) mix[i]! += samples[i]!;
      }
      return mix;
    },
  };
}
