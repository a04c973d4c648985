import './meeting.css';
import { useEffect, type ReactNode } from 'react';
import { AskPanel } from '../ask/ask-panel';
import { Page } from '../controls/page';
import { FactsPanel } from '../facts/facts-panel';
import { LibraryProblem } from '../library/library-problem';
import { NotesPanel } from '../notes/notes-panel';
import { Player } from '../playback/player';
import { useWidth } from '../shell/width';
import { RenameSpeakerDialog } from '../speakers/rename-dialog';
import { Transcript } from '../transcript/transcript';
import { MeetingBanners } from './meeting-banners';
import { MeetingHeader } from './meeting-header';
import { useMeeting, useMeetingView, watchMeeting, type Pane } from './store';

const PANE_NAMES: Record<Pane, string> = {
  transcript: 'Transcript',
  facts: 'Facts',
  notes: 'Notes',
};

function PaneSwitch({ panes, current }: { panes: Pane[]; current: Pane }): ReactNode {
  const factCount = useMeeting(
    ({ facts }) => facts.filter(({ status }) => status === 'open' || status === 'done').length,
  );
  return (
    <div className="pane-switch">
      {panes.map((pane) => (
        <button key={pane} aria-pressed={pane === current} onClick={() => useMeetingView.setState({ pane })}>
          {PANE_NAMES[pane]} {pane === 'facts' && factCount > 0 && <span className="count">{factCount}</span>}
        </button>
      ))}
    </div>
  );
}

function Panes({ id }: { id: string }): ReactNode {
  const { hasSidePanel } = useWidth();
  const pane = useMeetingView((view) => view.pane);
  return (
    <div className={hasSidePanel ? 'meeting' : 'meeting stacked'}>
      <div className="meeting-main">
        <MeetingHeader />
        <Player />
        <MeetingBanners />
        <RenameSpeakerDialog />
        {!hasSidePanel && <PaneSwitch panes={['transcript', 'facts', 'notes']} current={pane} />}
        {(hasSidePanel || pane === 'transcript') && <Transcript />}
        <AskPanel meeting={id} />
      </div>
      {(hasSidePanel || pane !== 'transcript') && (
        <div className="side-panel">
          {hasSidePanel && (
            <PaneSwitch panes={['facts', 'notes']} current={pane === 'notes' ? pane : 'facts'} />
          )}
          {pane === 'notes' ? <NotesPanel /> : <FactsPanel />}
        </div>
      )}
    </div>
  );
}

export function MeetingView({ id }: { id: string }): ReactNode {
  useEffect(() => watchMeeting(id), [id]);
  const isLoaded = useMeetingView(({ meeting }) => meeting?.id === id);
  const error = useMeetingView((view) => view.error);
  if (isLoaded) return <Panes id={id} />;
  return (
    error && (
      <Page title="This meeting cannot be opened">
        <LibraryProblem error={error} otherwise={error} />
      </Page>
    )
  );
}
