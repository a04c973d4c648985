import './shell.css';
import './desktop-actions';
import { Unplug } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import { AskPage } from '../ask/ask-page';
import { Banner } from '../controls/banner';
import { useMirror } from '../engine/app-state';
import { useConnection } from '../engine/client';
import { OpenActions } from '../facts/open-actions';
import { Home } from '../home/home';
import { Imports } from '../library/import-controls';
import { MeetingView } from '../meeting/meeting-view';
import { ModelLibrary } from '../models/model-library';
import { Notices } from '../notices/notices';
import { DiskBanner, SilenceBanner } from '../recording/live-banners';
import { SettingsPage } from '../settings/settings-page';
import { Announcer } from '../transcript/announcer';
import { useRoute } from './route';
import { Sidebar } from './sidebar';
import { TopBar } from './top-bar';
import { useWidth } from './width';

function Screen(): ReactNode {
  const route = useRoute();
  const live = useMirror(({ app }) => app?.recording?.meeting);
  switch (route.page) {
    case 'home':
      return live ? <MeetingView key={live} id={live} /> : <Home />;
    case 'meeting':
      return <MeetingView key={route.id} id={route.id} />;
    case 'ask':
      return <AskPage />;
    case 'actions':
      return <OpenActions />;
    case 'models':
      return <ModelLibrary />;
    case 'settings':
      return <SettingsPage />;
  }
}

/** What threatens the recording, on the screens other than its own. */
function RecordingBanners(): ReactNode {
  const route = useRoute();
  const live = useMirror(({ app }) => app?.recording?.meeting);
  if (route.page === 'home' || (route.page === 'meeting' && route.id === live)) return null;
  return (
    <>
      <SilenceBanner />
      <DiskBanner />
    </>
  );
}

export function App(): ReactNode {
  const hasState = useMirror(({ app }) => app !== null);
  const isRecording = useMirror(({ app }) => app?.recording?.phase === 'recording');
  const isLost = useConnection((connection) => connection === 'lost');
  const { hasSidebar } = useWidth();

  useEffect(() => {
    document.title = isRecording ? 'Recording – Earmark' : 'Earmark';
  }, [isRecording]);

  return (
    <div className={hasSidebar ? 'app' : 'app narrow'}>
      {hasState && (hasSidebar ? <Sidebar /> : <TopBar />)}
      <main>
        {isLost && (
          <Banner icon={Unplug} tone="problem" title="Reconnecting to Earmark…">
            This page has lost its connection. If Earmark has stopped, start it again and open the new address
            that it prints. Your meetings are saved.
          </Banner>
        )}
        {isRecording && <RecordingBanners />}
        <Imports />
        {hasState && <Screen />}
        <Notices />
        <Announcer />
      </main>
    </div>
  );
}
