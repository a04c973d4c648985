import { createAudioWorker } from '../../audio/codecs/worker';
import { serveWorker } from '../serve';

serveWorker(createAudioWorker());
