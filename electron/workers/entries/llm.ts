import { constants, setPriority } from 'node:os';
import { createLlamaWorker } from '../../llm/llama';
import { serveWorker } from '../serve';

// The language model gets only the time that speech leaves over.
setPriority(constants.priority.PRIORITY_LOW);
serveWorker(createLlamaWorker());
