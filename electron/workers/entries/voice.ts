import { voiceWorker } from '../../tts/worker';
import { serveWorker } from '../serve';

serveWorker(voiceWorker());
