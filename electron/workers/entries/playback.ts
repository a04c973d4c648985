import { createLoudspeaker } from '../../audio/device/loudspeaker';
import { serveWorker } from '../serve';

serveWorker(createLoudspeaker());
// An orderly exit waits for PortAudio's threads, which never end while the device is open.
process.prependListener('disconnect', () => process.kill(process.pid, 'SIGKILL'));
