import { createCapture } from '../../audio/device/portaudio';
import { notifyParent, serveWorker } from '../serve';

serveWorker(createCapture(notifyParent));
