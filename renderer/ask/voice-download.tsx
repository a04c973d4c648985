import type { ReactNode } from 'react';
import { VOICES } from '../../electron/contract/voice';
import { useApp } from '../engine/app-state';
import { useDownloads } from '../models/downloads';

export function VoiceDownload(): ReactNode {
  const model = useApp(({ settings }) => VOICES.find(({ id }) => id === settings.voice.id)?.model);
  const progress = useDownloads((downloads) => downloads[model ?? '']);
  if (!progress) return null;
  return (
    <p className="meta">
      Downloading the voice: {Math.floor((100 * progress.receivedBytes) / progress.totalBytes)}%
    </p>
  );
}
