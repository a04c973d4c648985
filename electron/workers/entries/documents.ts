import { documentWorker } from '../../formats/documents/worker';
import { serveWorker } from '../serve';

serveWorker(documentWorker);
