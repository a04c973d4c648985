import type { SentenceReader } from '../../../models/facts/acts';
import { InstantExtractor } from './extractor';
import { keywordReader } from './keywords';
import type { FactsWorkerApi } from './worker-api';

export function createFactsWorker(loadReader: (folder: string) => Promise<SentenceReader>): FactsWorkerApi {
  const passes = new Map<number, { extractor: InstantExtractor; turns: number }>();
  let loading: Promise<SentenceReader> | undefined;
  const readerIn = (folder: string): Promise<SentenceReader> =>
    (loading ??= loadReader(folder).catch((error: unknown) => {
      loading = undefined;
      throw error;
    }));

  return {
    async load({ modelFolder }) {
      await readerIn(modelFolder);
    },
    async read({ pass, meeting, modelFolder, from, turns }) {
      if (from === 0) {
        const reader = modelFolder === null ? keywordReader : await readerIn(modelFolder);
        passes.set(pass, { extractor: new InstantExtractor(reader, meeting), turns: 0 });
      }
      const known = passes.get(pass);
      if (known?.turns !== from) return null;
      known.turns += turns.length;
      return known.extractor.read(turns);
    },
    forget({ pass }) {
      passes.delete(pass);
    },
    async embed({ modelFolder, texts }) {
      const reader = await readerIn(modelFolder);
      const vectors = [];
      for (const text of texts) vectors.push(await reader.embed(text));
      return vectors;
    },
  };
}
