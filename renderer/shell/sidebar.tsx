import { Boxes, ListChecks, MessageCircleQuestion, Settings2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { ImportButton } from '../library/import-controls';
import { MeetingList } from '../library/meeting-list';
import { DevicePicker } from '../recording/device-picker';
import { RecordButton } from '../recording/record-button';
import { SystemAudioSwitch } from '../recording/system-switch';
import { SearchBox } from '../search/search-box';
import { SearchResults } from '../search/search-results';
import { useSearch } from '../search/store';
import { NavLink } from './nav-link';

export function Sidebar(): ReactNode {
  const isSearching = useSearch(({ query }) => query.trim() !== '');
  return (
    <nav className="sidebar" aria-label="Earmark">
      <div className="sidebar-top">
        <RecordButton />
        <DevicePicker />
        <SystemAudioSwitch />
        <SearchBox />
      </div>
      {isSearching ? <SearchResults /> : <MeetingList />}
      <div className="sidebar-bottom">
        <ImportButton className="nav-link" />
        <NavLink to={{ page: 'ask' }}>
          <MessageCircleQuestion /> Ask all meetings
        </NavLink>
        <NavLink to={{ page: 'actions' }}>
          <ListChecks /> Open actions
        </NavLink>
        <NavLink to={{ page: 'models' }}>
          <Boxes /> Models
        </NavLink>
        <NavLink to={{ page: 'settings' }}>
          <Settings2 /> Settings
        </NavLink>
      </div>
    </nav>
  );
}
