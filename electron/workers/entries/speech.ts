import { speechWorker } from '../../asr/speech-worker';
import { serveWorker } from '../serve';

serveWorker(speechWorker());
