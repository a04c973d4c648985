import { create } from 'zustand';

interface SearchState {
  /** It outlives the box, which a narrow window takes away. */
  query: string;
  /** The box is asked to take the focus, once it is there. */
  wantsFocus: boolean;
}

export const useSearch = create<SearchState>(() => ({ query: '', wantsFocus: false }));

export function focusSearch(): void {
  useSearch.setState({ wantsFocus: true });
}

window.addEventListener('keydown', (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.altKey || event.shiftKey || event.key.toLowerCase() !== 'k')
    return;
  event.preventDefault();
  focusSearch();
});
