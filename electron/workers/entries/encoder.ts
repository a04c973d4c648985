import { createEncoderWorker } from '../../audio/encoders/worker';
import { serveWorker } from '../serve';

serveWorker(createEncoderWorker());
