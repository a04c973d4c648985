import { keysWorker } from '../../keys/worker';
import { serveWorker } from '../serve';

serveWorker(keysWorker);
