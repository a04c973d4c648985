import type { ReactNode } from 'react';
import type { DownloadProgress } from '../../electron/contract/models';
import { formatBytes } from './format';

export function DownloadBar({ progress }: { progress: DownloadProgress }): ReactNode {
  const { receivedBytes, totalBytes } = progress;
  return (
    <div className="download-bar">
      <progress aria-label="Download" value={receivedBytes} max={Math.max(totalBytes, 1)} />
      <span>
        {formatBytes(receivedBytes)} of {formatBytes(totalBytes)}
      </span>
    </div>
  );
}
