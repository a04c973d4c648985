import { useMirror } from '../engine/app-state';
import { engine } from '../engine/client';
import { attempt } from '../notices/store';
import { startRecording, stopRecording } from '../recording/store';
import { focusSearch } from '../search/store';
import { goTo } from './route';

// The page starts and stops a recording, because it may be the one that holds the microphone.
engine.subscribe((event) => {
  const { app } = useMirror.getState();
  if (event.type !== 'shell' || !app) return;
  if (event.action === 'search') focusSearch();
  else if (event.action !== 'record') goTo({ page: event.action });
  else if (!app.recording) attempt(startRecording());
  else if (app.recording.phase === 'recording') attempt(stopRecording());
});
