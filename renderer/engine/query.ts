import { useEffect, useState } from 'react';
import type { CommandName, CommandParams, CommandResults } from '../../electron/contract/commands';
import { messageOf } from '../../electron/contract/errors';
import type { EngineEvent } from '../../electron/contract/events';
import { engine, whenConnected } from './client';

export interface Query<Result> {
  data?: Result;
  error?: string;
}

/**
 * A command's result, read again after each event of the given types and when the window regains focus,
 * since the command line may have changed things meanwhile. One read is in flight at a time.
 */
export function useQuery<Name extends CommandName>(
  name: Name,
  params: CommandParams<Name>,
  staleAfter: EngineEvent['type'][],
): Query<CommandResults[Name]> & { refresh(): void } {
  const [query, setQuery] = useState<Query<CommandResults[Name]>>({});
  const [refreshes, setRefreshes] = useState(0);
  const paramsJson = JSON.stringify(params);
  const eventTypes = staleAfter.join();

  useEffect(() => {
    let phase: 'idle' | 'reading' | 'stale' | 'ended' = 'idle';
    const settle = (change: Query<CommandResults[Name]>): void => {
      if (phase === 'ended') return;
      setQuery(({ data }) => ({ data, ...change }));
      const isStale = phase === 'stale';
      phase = 'idle';
      if (isStale) read();
    };
    const read = (): void => {
      phase = phase === 'idle' ? 'reading' : 'stale';
      if (phase === 'stale') return;
      engine.call(name, JSON.parse(paramsJson) as CommandParams<Name>).then(
        (data) => settle({ data }),
        (error: unknown) => settle({ error: messageOf(error) }),
      );
    };
    const types = eventTypes.split(',');
    const undo = [whenConnected(read), engine.subscribe((event) => types.includes(event.type) && read())];
    window.addEventListener('focus', read);
    return () => {
      phase = 'ended';
      window.removeEventListener('focus', read);
      for (const end of undo) end();
    };
  }, [name, paramsJson, eventTypes, refreshes]);

  return { ...query, refresh: () => setRefreshes((count) => count + 1) };
}
