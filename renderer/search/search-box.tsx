import './search.css';
import { Search } from 'lucide-react';
import { useEffect, useRef, type KeyboardEvent, type ReactNode } from 'react';
import { TEXT_LIMITS } from '../../electron/contract/limits';
import { engine } from '../engine/client';
import { useSearch } from './store';

export const SEARCH_BOX_ID = 'search-box';

export function SearchBox(): ReactNode {
  const { query, wantsFocus } = useSearch();
  const input = useRef<HTMLInputElement>(null);

  useEffect(() => {
    if (!wantsFocus) return;
    const drawer = input.current?.closest('dialog');
    if (drawer && !drawer.open) drawer.showModal();
    input.current?.focus();
    input.current?.select();
    useSearch.setState({ wantsFocus: false });
  }, [wantsFocus]);

  const onKeyDown = (event: KeyboardEvent): void => {
    // While an input method composes, these keys are its own.
    if (event.nativeEvent.isComposing) return;
    const first = document.querySelector<HTMLElement>('.search-results a');
    if (event.key === 'ArrowDown') first?.focus();
    else if (event.key === 'Enter') first?.click();
    else if (event.key === 'Escape' && query) useSearch.setState({ query: '' });
    else return;
    event.preventDefault();
    event.stopPropagation();
  };

  return (
    <div className="search-box">
      <Search />
      <input
        ref={input}
        id={SEARCH_BOX_ID}
        type="search"
        dir="auto"
        aria-label="Search all meetings"
        aria-keyshortcuts="Control+K Meta+K"
        placeholder="Search"
        autoComplete="off"
        maxLength={TEXT_LIMITS.search}
        value={query}
        onChange={({ target }) => useSearch.setState({ query: target.value })}
        // The search itself reports a failure.
        onFocus={() => void engine.call('prepareSearch', {}).catch(() => {})}
        onKeyDown={onKeyDown}
      />
    </div>
  );
}
