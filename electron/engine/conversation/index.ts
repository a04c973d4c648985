import { deviceSource } from '../../audio/device';
import { OwnVoice } from '../../audio/own-voice';
import { createPageSource, type PageSource } from '../../audio/page-source';
import { TEXT_LIMITS } from '../../contract/limits';
import type { ReplyCommandResults, Subject } from '../../contract/replies';
import { checkSpeakable } from '../../tts/speaker';
import { sileroJudge } from '../../vad/silero';
import type { EngineContext, Library } from '../context';
import type { Handlers } from '../handlers';
import type { SpeechHost } from '../speech-loader';
import { Listening } from './listening';
import { Replies } from './replies';
import { VoiceHost } from './voice-host';
import type { Asides } from './asides';

/** Said to make Earmark quiet, and no question. */
const HUSH = /^\W*(?:(?:ok(?:ay)?|stop|thanks|thank you|cancel|never ?mind|enough|quiet|please)\W*)+$/i;

export interface Conversation extends Asides {
  handlers: Pick<Handlers, keyof ReplyCommandResults>;
  /** Call it when the settings or the recording have changed. */
  refresh(): void;
  close(): void;
}

/** Questions to Earmark and its replies, typed or spoken. */
export function createConversation(
  context: EngineContext,
  host: SpeechHost,
  library: () => Library,
  isRecording: () => boolean,
): Conversation {
  const voices = new VoiceHost(host);
  const ownVoice = new OwnVoice(
    async () => sileroJudge(await context.silero()),
    () => replies.isAudible && replies.interrupt(),
  );
  const replies: Replies = new Replies({
    voices,
    settings: () => context.settings().voice,
    emit: (event) => context.emit(event),
    onSound: (samples, sampleRate) => ownVoice.play(samples, sampleRate),
    onSilence: () => ownVoice.stop(),
  });
  let listening: Listening | undefined;
  let page: PageSource | undefined;
  let readsAloud = false;

  const maySound = (): boolean => !isRecording() || context.settings().voice.whileRecording;
  const speaksAnswers = (): boolean => maySound() && !context.settings().voice.muted;

  function ask(text: string, { meeting, conversation }: Subject, speechEndedMs?: number): void {
    readsAloud = false;
    const question = text.slice(0, TEXT_LIMITS.question);
    replies.start({
      conversation,
      question,
      speechEndedMs,
      speaks: speaksAnswers(),
      write: (signal) => library().answers.ask({ text: question, meeting, conversation }, signal),
    });
  }

  /** Failures show when an answer is asked for. */
  async function prepare(meeting: string | null): Promise<void> {
    await Promise.allSettled([
      library().answers.warm(meeting ?? undefined),
      speaksAnswers() && voices.speaker(context.settings().voice.id),
    ]);
  }

  const handlers: Conversation['handlers'] = {
    ask: ({ text, ...subject }) => ask(text, subject),
    readAloud({ text, conversation }) {
      checkSpeakable(text);
      if (!maySound())
        throw new Error('Earmark stays silent during a recording. You can change that in Settings.');
      readsAloud = true;
      replies.start({
        conversation,
        question: null,
        speaks: true,
        write: () => [{ type: 'text', text }],
      });
    },
    interrupt: () => replies.interrupt(),
    stopSpeaking: () => replies.silence(),
    prepareReplies: ({ meeting }) => prepare(meeting),
    startListening({ mode, capture, ...subject }) {
      listening?.close();
      if (mode === 'push-to-talk') replies.interrupt();
      page = capture === 'page' && !isRecording() ? createPageSource() : undefined;
      ownVoice.forget('questions');
      listening = new Listening(context, {
        mode,
        conversation: subject.conversation,
        source: isRecording()
          ? undefined
          : (page?.source ?? deviceSource(host.launch, context.settings().device)),
        ownVoice,
        onSpeech: () => ownVoice.isEchoOnly('questions') || replies.interrupt(),
        onQuestion: (text, endedMs) => (HUSH.test(text) ? replies.interrupt() : ask(text, subject, endedMs)),
      });
      context.speech.ready().catch(() => {});
      prepare(subject.meeting).catch(() => {});
    },
    pushQuestionAudio: ({ pcm, sampleRate }) => page?.push(pcm, sampleRate),
    keepListening({ conversation }) {
      if (listening?.state.conversation === conversation) listening.keep();
    },
    stopListening: ({ discard }) =>
      discard || listening?.state.mode === 'hands-free' ? listening?.close() : listening?.finish(),
    reportFirstSound: ({ generation, outputMs }) => replies.noteFirstSound(generation, outputMs),
    listReplyTimings: () => replies.timings,
  };

  return {
    handlers,
    ownVoice,
    divert: (samples) => listening?.divert(samples) ?? samples,
    filter: (event, audio) => listening?.filter(event, audio) ?? event,
    refresh() {
      if (!(readsAloud ? maySound() : speaksAnswers())) replies.silence();
      // Else the meeting's talk would be taken for questions, or a borrowed microphone would be gone.
      if (listening && listening.borrows !== isRecording()) listening.close();
    },
    close() {
      listening?.close();
      replies.interrupt();
      voices.close();
    },
  };
}
