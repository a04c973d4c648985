import { constants, setPriority } from 'node:os';
import { createLlamaWorker } from '../../llm/llama';
import { serveWorker } from '../serve';

// The language model yields the processor to speech.
setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
serveWorker(createLlamaWorker());
