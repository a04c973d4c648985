import { create } from 'zustand';

const sidebar = matchMedia('(min-width: 980px)');
const sidePanel = matchMedia('(min-width: 700px)');

const measure = (): { hasSidebar: boolean; hasSidePanel: boolean } => ({
  hasSidebar: sidebar.matches,
  hasSidePanel: sidePanel.matches,
});

/** What fits beside the transcript. Without room, the sidebar is a drawer and the facts are a tab. */
export const useWidth = create(measure);

for (const query of [sidebar, sidePanel])
  query.addEventListener('change', () => useWidth.setState(measure()));
