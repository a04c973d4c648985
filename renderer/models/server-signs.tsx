import { Globe } from 'lucide-react';
import type { ReactNode } from 'react';
import { useApp } from '../engine/app-state';

/** The host of an address, unless it is this computer. */
function outsideHost(address: string): string | undefined {
  try {
    const { hostname } = new URL(address.includes('://') ? address : `http://${address}`);
    return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname) ? undefined : hostname;
  } catch {
    return undefined;
  }
}

/** Names every other computer that the meeting is sent to. */
export function ServerSigns({ otherwise }: { otherwise?: string }): ReactNode {
  const { languageModel } = useApp((app) => app.settings);
  const textHost = languageModel.backend === 'server' && outsideHost(languageModel.serverUrl);
  if (!textHost) return otherwise && <span className="meta">{otherwise}</span>;
  return (
    <span className="server-sign">
      <Globe /> Text is sent to {textHost}
    </span>
  );
}
