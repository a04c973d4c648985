import adapter from '../../../models/facts/adapter.onnx.bin';
import { loadContextModel } from '../../../models/facts/context';
import context from '../../../models/facts/context.onnx.bin';
import { loadSentenceReader } from '../../../models/facts/reader';
import { createFactsWorker } from '../../facts/instant/worker';
import { serveWorker } from '../serve';

serveWorker(
  createFactsWorker(async (folder) => ({
    ...(await loadSentenceReader(folder, adapter)),
    followContext: await loadContextModel(context),
  })),
);
