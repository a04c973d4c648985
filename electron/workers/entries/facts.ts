import { keywordReader } from '../../facts/instant/keywords';
import { createFactsWorker } from '../../facts/instant/worker';
import { serveWorker } from '../serve';

serveWorker(createFactsWorker(() => Promise.resolve(keywordReader)));
