import { createCapture } from '../../audio/device/portaudio';
import { notifyParent, serveWorker } from '../serve';

serveWorker(createCapture(notifyParent));
// An orderly exit waits for PortAudio's threads, which never end while the microphone is open.
process.prependListener('disconnect', () => process.kill(process.pid, 'SIGKILL'));
