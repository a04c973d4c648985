import { setFlagsFromString } from 'node:v8';
import adapter from '../../../models/facts/adapter.onnx.bin';
import context from '../../../models/facts/context.onnx.bin';
import { loadSentenceReader } from '../../../models/facts/reader';
import { createFactsWorker } from '../../facts/instant/worker';
import { serveWorker } from '../serve';

// The worker mostly waits, so a small heap is worth more than fewer collections. Electron may freeze V8's flags.
if (!process.versions.electron) {
  setFlagsFromString('--optimize-for-size');
  setFlagsFromString('--semi-space-growth-factor=1');
}

serveWorker(createFactsWorker((folder) => loadSentenceReader(folder, { adapter, context })));
