import '@fontsource-variable/inter/wght.css';
import './captions.css';
import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { createRoot } from 'react-dom/client';
import { create } from 'zustand';
import { withCaption, type Caption } from './lines';

const useCaptions = create<{ lines: Caption[]; meeting?: string; isPaused: boolean }>(() => ({
  lines: [],
  isPaused: false,
}));

function Captions(): ReactNode {
  const { lines, isPaused } = useCaptions();
  return (
    <>
      <h1>Captions</h1>
      <div className="captions">
        {lines.map(({ id, speaker, text, final }, at) => (
          <p key={id} dir="auto" className={final ? 'final' : 'interim'}>
            {speaker && speaker !== lines[at - 1]?.speaker && <b>{speaker} </b>}
            {text}
          </p>
        ))}
        {(isPaused || lines.length === 0) && <p className="interim">{isPaused ? 'Paused' : 'Listening…'}</p>}
      </div>
      <button aria-label="Hide captions" title="Hide captions" onClick={() => window.close()}>
        <X size={16} />
      </button>
    </>
  );
}

window.earmark?.subscribe((event) => {
  const { lines, meeting } = useCaptions.getState();
  if (event.type === 'state') {
    const { recording } = event.state;
    useCaptions.setState({ meeting: recording?.meeting, isPaused: recording?.paused === true });
  }
  if (event.type === 'segment' && event.meeting === meeting)
    useCaptions.setState({ lines: withCaption(lines, { ...event.segment, final: event.final }) });
});
window.addEventListener('keydown', ({ key }) => key === 'Escape' && window.close());
createRoot(document.getElementById('root')!).render(<Captions />);
