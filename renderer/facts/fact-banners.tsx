import { Languages, TriangleAlert } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import { INSTANT_LANGUAGES } from '../../electron/contract/facts';
import type { Segment } from '../../electron/contract/meeting';
import { Banner } from '../controls/banner';
import { languageName } from '../controls/format';
import { useApp } from '../engine/app-state';
import { useQuery } from '../engine/query';
import { useMeeting } from '../meeting/store';
import { hrefOf } from '../shell/route';

/** One line that was taken for another language is no reason to speak up. */
const NOTABLE_SHARE = 0.25;

function uncoveredLanguage(segments: Segment[]): string | undefined {
  const seconds = new Map<string, number>();
  let total = 0;
  for (const { language, start, end } of segments) {
    total += end - start;
    if (language && !INSTANT_LANGUAGES.includes(language)) {
      seconds.set(language, (seconds.get(language) ?? 0) + end - start);
    }
  }
  return [...seconds].find(([, spoken]) => spoken >= total * NOTABLE_SHARE)?.[0];
}

export function CoverageBanner(): ReactNode {
  const segments = useMeeting((meeting) => meeting.segments);
  const language = useMemo(() => uncoveredLanguage(segments), [segments]);
  const isOff = useApp(({ settings }) => settings.languageModel.backend === 'off');
  if (!language || !isOff) return null;
  return (
    <Banner icon={Languages} title={`Facts in ${languageName(language)} need a language model`}>
      By itself Earmark finds facts only in {INSTANT_LANGUAGES.map(languageName).join(', ')}.{' '}
      <a href={hrefOf({ page: 'settings' })}>Turn one on in Settings</a>.
    </Banner>
  );
}

export function LanguageModelBanner(): ReactNode {
  const state = useQuery('getLanguageModelState', {}, ['language-model']).data;
  if (state?.status !== 'failed') return null;
  return (
    <Banner icon={TriangleAlert} tone="caution" title="The language model failed">
      {state.message} <a href={hrefOf({ page: 'settings' })}>Open Settings</a>
    </Banner>
  );
}
