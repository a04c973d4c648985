import { constants, setPriority } from 'node:os';
import { createLlamaWorker } from '../../llm/llama';
import { serveWorker } from '../serve';

// The language model yields the processor to speech.
setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
// On Linux node-llama-cpp tries its binary in a fork, which as plain Node would refuse Electron's flags.
process.execArgv = [];
serveWorker(createLlamaWorker());
