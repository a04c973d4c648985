import { appState } from '../engine/app-state';
import { notify } from '../notices/store';
import type { PlayerCommand } from './sound-queue';

/** An open output keeps a laptop's audio awake, and a closed one takes a moment to start. */
const IDLE_MS = 120_000;
const START_TIMEOUT_MS = 3000;
const NO_SPEAKERS = 'No speakers were found, so the answer is only written. Plug some in, or mute the voice.';

interface Output {
  sampleRate: number;
  name: string | null;
  context: AudioContext;
  node: Promise<AudioWorkletNode>;
}

export async function listSpeakers(): Promise<MediaDeviceInfo[]> {
  return (await navigator.mediaDevices.enumerateDevices()).filter(({ kind }) => kind === 'audiooutput');
}

/** Plays the replies' sound through an AudioWorklet, at the voice's own rate. */
export class Player {
  private output: Output | undefined;
  private idle: ReturnType<typeof setTimeout> | undefined;
  private silenced = 0;

  constructor(
    private readonly listeners: {
      onFirstSound(generation: number, outputMs: number): void;
      onProblem(generation: number, error: unknown): void;
    },
  ) {}

  /** Opens the output ahead of a reply. A failure shows when there is something to play. */
  warm(): void {
    this.open(this.output?.sampleRate ?? 22_050).catch(() => {});
  }

  play(generation: number, pcm: string, sampleRate: number): void {
    const text = atob(pcm);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    const command: PlayerCommand = {
      generation,
      samples: new Int16Array(bytes.buffer),
    };
    this.open(sampleRate).then(
      ({ port }) => generation > this.silenced && port.postMessage(command, [bytes.buffer]),
      (error: unknown) => this.listeners.onProblem(generation, error),
    );
  }

  silence(generation: number): void {
    this.silenced = Math.max(this.silenced, generation);
    this.output?.node
      .then(({ port }) => port.postMessage({ generation } satisfies PlayerCommand))
      .catch(() => {});
  }

  private open(sampleRate: number): Promise<AudioWorkletNode> {
    const name = appState().settings.voice.output;
    if (this.output?.sampleRate !== sampleRate || this.output.name !== name) {
      this.close();
      const context = new AudioContext({
        sampleRate,
        latencyHint: 'interactive',
      });
      this.output = {
        sampleRate,
        name,
        context,
        node: this.connect(context, name),
      };
      this.output.node.catch(() => this.output?.context === context && this.close());
    }
    clearTimeout(this.idle);
    this.idle = setTimeout(() => this.close(), IDLE_MS);
    return this.output.node;
  }

  private async connect(context: AudioContext, name: string | null): Promise<AudioWorkletNode> {
    const [speakers] = await Promise.all([
      listSpeakers(),
      context.audioWorklet.addModule('playback-worklet.js'),
    ]);
    // Only Chromium lists outputs before it may use the microphone, and only it can choose one.
    const { setSinkId } = context as {
      setSinkId?: (id: string) => Promise<void>;
    };
    if (setSinkId && speakers.length === 0) throw new Error(NO_SPEAKERS);
    const chosen = speakers.find(({ label }) => label === name);
    if (chosen) await setSinkId?.call(context, chosen.deviceId);
    else if (name)
      notify({
        message: `The output ${name} was not found. Earmark speaks on the default one.`,
      });

    const node = new AudioWorkletNode(context, 'playback', {
      numberOfInputs: 0,
      outputChannelCount: [1],
    });
    node.port.onmessage = ({ data }: MessageEvent<number>) =>
      this.listeners.onFirstSound(data, 1000 * (context.baseLatency + (context.outputLatency || 0)));
    node.connect(context.destination);
    await Promise.race([context.resume(), new Promise((resolve) => setTimeout(resolve, START_TIMEOUT_MS))]);
    if (context.state !== 'running') throw new Error(NO_SPEAKERS);
    return node;
  }

  private close(): void {
    this.output?.context.close().catch(() => {});
    this.output = undefined;
  }
}
