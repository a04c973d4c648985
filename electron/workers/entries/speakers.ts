import { constants, setPriority } from 'node:os';
import { createSpeakerWorker } from '../../speakers/worker';
import { serveWorker } from '../serve';

// What was said comes before who said it.
setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
serveWorker(createSpeakerWorker());
