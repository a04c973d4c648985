import { Globe } from 'lucide-react';
import type { ReactNode } from 'react';
import { audioDestination } from '../../electron/contract/settings';
import { useApp } from '../engine/app-state';

function hostOf(address: string): string {
  return /^(?:\w+:\/\/)?(?:[^/@]*@)?([^/]*)/.exec(address)![1]!;
}

/** Names every server that the meeting is sent to. */
export function ServerSigns({ otherwise }: { otherwise?: string }): ReactNode {
  const { settings, speech } = useApp((app) => app);
  // After a switch away from the server, it still gets the audio until the new model is ready.
  const audioHost =
    audioDestination(settings) ?? audioDestination({ ...settings, speechModel: speech.model });
  const { backend, serverUrl } = settings.languageModel;
  const textHost = backend === 'server' && hostOf(serverUrl);
  const signs = [
    ...(audioHost ? [`Audio is sent to ${audioHost}`] : []),
    ...(textHost ? [`Text is sent to ${textHost}`] : []),
  ];
  if (signs.length === 0) return otherwise && <span className="meta">{otherwise}</span>;
  return signs.map((sign) => (
    <span key={sign} className="server-sign">
      <Globe /> {sign}
    </span>
  ));
}
