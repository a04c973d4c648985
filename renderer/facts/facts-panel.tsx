import './facts.css';
import { useMemo, type ReactNode } from 'react';
import { useMeeting } from '../meeting/store';
import { CoverageBanner, LanguageModelBanner } from './fact-banners';
import { FactRow } from './fact-row';
import { groupFacts, KIND_NAMES } from './groups';

export function FactsPanel(): ReactNode {
  const id = useMeeting((meeting) => meeting.id);
  const facts = useMeeting((meeting) => meeting.facts);
  const isOver = useMeeting(({ state }) => state === 'finished');
  const groups = useMemo(() => groupFacts(facts), [facts]);
  return (
    <section className="panel" aria-label="Facts" tabIndex={-1}>
      <CoverageBanner />
      <LanguageModelBanner />
      {groups.length === 0 && (
        <p className="empty">
          {isOver
            ? 'No facts were found. Select words in the transcript to make one.'
            : 'Decisions, actions, questions, dates and figures appear here as they are said.'}
        </p>
      )}
      {groups.map(({ kind, entries }) => (
        <div key={kind} className="fact-group">
          <h2 className="label">
            {KIND_NAMES[kind].many} <span className="count">{entries.length}</span>
          </h2>
          <ul aria-label={KIND_NAMES[kind].many}>
            {entries.map(({ fact, earlier }) => (
              <li key={fact.id}>
                {[fact, ...earlier].map((version) => (
                  <FactRow key={version.id} meeting={id} fact={version} />
                ))}
              </li>
            ))}
          </ul>
        </div>
      ))}
    </section>
  );
}
