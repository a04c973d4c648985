import { create } from 'zustand';
import { messageOf } from '../../electron/contract/errors';
import type { Reply } from '../../electron/contract/replies';
import { appState } from '../engine/app-state';
import { engine, useConnection } from '../engine/client';
import { attempt } from '../notices/store';
import { Player } from './player';

const KEPT_REPLIES = 20;

interface AskState {
  /** A new one for each thing asked about, so that "it" never means something from another meeting. */
  conversation: string;
  meeting: string | null;
  replies: Reply[];
  /** Why this page could not play a reply. */
  unheard?: { generation: number; problem: string };
}

export const useAsk = create<AskState>(() => ({
  conversation: crypto.randomUUID(),
  meeting: null,
  replies: [],
}));

const player = new Player({
  onFirstSound: (generation, outputMs) => attempt(engine.call('reportFirstSound', { generation, outputMs })),
  onProblem(generation, error) {
    useAsk.setState({ unheard: { generation, problem: messageOf(error) } });
    attempt(engine.call('stopSpeaking', {}));
  },
});

export function isUnderWay(reply: Reply | undefined): boolean {
  return (
    reply !== undefined && (reply.writing === 'running' || ['preparing', 'playing'].includes(reply.speech))
  );
}

/** The sound stops here first, without waiting for the engine. */
export function interrupt(): void {
  const last = useAsk.getState().replies.at(-1);
  if (!last) return;
  player.silence(last.generation);
  if (isUnderWay(last)) attempt(engine.call('interrupt', {}));
}

/** Starts afresh, about this meeting or with null about all of them. */
export function newConversation(meeting: string | null): void {
  interrupt();
  useAsk.setState({ conversation: crypto.randomUUID(), meeting, replies: [] });
}

export function prepareReplies(): void {
  if (!appState().settings.voice.muted) player.warm();
  attempt(engine.call('prepareReplies', { meeting: useAsk.getState().meeting }));
}

export function ask(text: string): Promise<void> {
  const { meeting, conversation } = useAsk.getState();
  interrupt();
  return engine.call('ask', { text, meeting, conversation });
}

export function readAloud(text: string): Promise<void> {
  interrupt();
  return engine.call('readAloud', {
    text,
    conversation: useAsk.getState().conversation,
  });
}

engine.subscribe((event) => {
  const { conversation, replies } = useAsk.getState();
  if (event.type === 'reply-silenced') player.silence(event.generation);
  if (event.type === 'reply-sound' && event.conversation === conversation)
    player.play(event.generation, event.pcm, event.sampleRate);
  if (event.type === 'reply' && event.reply.conversation === conversation) {
    const others = replies.filter(({ generation }) => generation !== event.reply.generation);
    useAsk.setState({ replies: [...others, event.reply].slice(-KEPT_REPLIES) });
  }
});

// The rest of a reply is lost with the connection.
useConnection.subscribe((connection) => {
  if (connection !== 'lost') return;
  const ended = (reply: Reply): Reply => ({
    ...reply,
    speech: 'over',
    writing: reply.answer ? 'done' : 'interrupted',
  });
  useAsk.setState(({ replies }) => ({ replies: replies.map(ended) }));
});

window.addEventListener('keydown', ({ key }) => key === 'Escape' && interrupt(), { capture: true });
