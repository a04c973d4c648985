import type { ReactNode } from 'react';
import { SPEAKER_MODEL } from '../../electron/contract/speakers';
import { ActionButton } from '../controls/action-button';
import { formatBytes } from '../controls/format';
import { engine } from '../engine/client';
import { useMeeting } from '../meeting/store';
import { useModels } from '../models/catalogue';
import { useDownloads } from '../models/downloads';
import { notify } from '../notices/store';

/** Offered on a finished meeting that the speaker model may not have heard. */
export function FindSpeakersButton(): ReactNode {
  const meeting = useMeeting(({ id }) => id);
  const isTranscribed = useMeeting(({ segments }) => segments.length > 0);
  const isLabelled = useMeeting(({ segments }) => segments.some(({ speaker }) => speaker !== null));
  const model = useModels().find(({ id }) => id === SPEAKER_MODEL);
  const download = useDownloads((downloads) => downloads[SPEAKER_MODEL]);
  if (!model || !isTranscribed || (model.installed && isLabelled)) return null;
  const run = async (): Promise<void> => {
    const speakers = await engine.call('findSpeakers', { meeting });
    if (speakers.length === 0)
      notify({ message: 'No second voice was found, so the lines have no speakers.' });
  };
  return (
    <ActionButton
      className="link"
      run={run}
      busyLabel={
        download
          ? `Downloading, ${Math.floor((100 * download.receivedBytes) / download.totalBytes)}%`
          : 'Comparing voices…'
      }
    >
      Tell voices apart{!model.installed && ` (${formatBytes(model.bytes)})`}
    </ActionButton>
  );
}
