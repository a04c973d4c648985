import adapter from '../../../models/facts/adapter.onnx.bin';
import context from '../../../models/facts/context.onnx.bin';
import { loadSentenceReader } from '../../../models/facts/reader';
import { createFactsWorker } from '../../facts/instant/worker';
import { serveWorker } from '../serve';

serveWorker(createFactsWorker((folder) => loadSentenceReader(folder, { adapter, context })));
