import type { Shell } from './shell';

/** In a call the window is often behind another, so a threat to the recording flashes it in the task bar or Dock. */
export function drawAttention({ engine, window }: Shell): void {
  engine.subscribe((event) => {
    const about = event.type === 'warning' ? event.about : undefined;
    const isThreat =
      event.type === 'error' || about === 'silent-input' || about === 'no-input' || about === 'disk';
    if (isThreat && !window.isDestroyed() && !window.isFocused()) window.flashFrame(true);
  });
  window.on('focus', () => window.flashFrame(false));
}
