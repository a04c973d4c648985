import { createLoudspeaker } from '../../audio/device/loudspeaker';
import { serveWorker } from '../serve';

serveWorker(createLoudspeaker());
