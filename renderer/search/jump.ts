import type { Evidence } from '../../electron/contract/facts';
import { useMeetingView } from '../meeting/store';
import { goTo } from '../shell/route';

/** Opens a meeting, if it is not the one shown, with these quotes lit and the first in view. */
export function jumpTo(meeting: string, shown: Evidence[]): void {
  goTo({ page: 'meeting', id: meeting });
  useMeetingView.setState({ pane: 'transcript', selectedFact: null, shown, arriving: { meeting, shown } });
}
