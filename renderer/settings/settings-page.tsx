import type { ReactNode } from 'react';
import { ReplyTimings } from '../ask/reply-timings';
import { VoiceSettingsSection } from '../ask/voice-settings';
import { Page } from '../controls/page';
import { DesktopSettings } from './desktop-settings';
import { StorageSettings } from '../library/storage-settings';
import { DetectionSettings } from './detection-settings';
import { LanguageModelSettings } from './language-model-settings';
import { SpeechSettings } from './speech-settings';

export function SettingsPage(): ReactNode {
  return (
    <Page title="Settings" lead="Changes are saved as you make them.">
      <div className="sections">
        <SpeechSettings />
        <VoiceSettingsSection />
        <LanguageModelSettings />
        <DesktopSettings />
        <StorageSettings />
        <DetectionSettings />
        <ReplyTimings />
      </div>
    </Page>
  );
}
