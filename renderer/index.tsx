import '@fontsource-variable/inter/wght.css';
import './without-eval';
import './theme.css';
import './controls/controls.css';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { App } from './shell/app';

// The font comes first, so that the text does not jump when it arrives.
void document.fonts.load("1em 'Inter Variable'").finally(() =>
  createRoot(document.getElementById('root')!).render(
    <StrictMode>
      <App />
    </StrictMode>,
  ),
);
