import { createEncoderWorker } from '../../audio/encoders/worker';
import { notifyParent, serveWorker } from '../serve';

serveWorker(createEncoderWorker(notifyParent));
