import type { ReactNode } from 'react';
import { Page } from '../controls/page';
import { AskPanel } from './ask-panel';

export function AskPage(): ReactNode {
  return (
    <Page
      title="Ask"
      lead="Who took something on, when it is due, what was decided. Earmark answers from all your meetings, with the words that prove it."
    >
      <AskPanel meeting={null} />
    </Page>
  );
}
