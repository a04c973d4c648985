import { modelEntry } from '../../models/cache';
import { inCatalogue, type ModelEntry } from '../../models/catalogue';
import { readHealth, writeHealth } from '../../models/health';
import { gpuProviders, mayHaveGpu } from '../../models/onnx/gpu';
import { defaultThreads, type Provider } from '../../models/onnx/session';
import { placeModel, type Placed } from '../asr/compute';
import type { Recogniser } from '../asr/recogniser';
import { ModelUnavailableError } from '../asr/scheduler';
import { readSelfTestClip } from '../asr/self-test-clip';
import { startSpeechProcess } from '../asr/speech-process';
import { messageOf } from '../contract/errors';
import { SERVER_MODEL, type DownloadProgress, type SelfTest } from '../contract/models';
import { speechServerSchema, type Settings } from '../contract/settings';
import { readKey } from '../keys/key-store';
import { WorkerLostError } from '../workers/connection';
import type { WorkerLauncher } from '../workers/launcher';
import { selfTest } from './self-test';

/** Audio that crashes a model fails one utterance. When this many in a row fail, the model is at fault. */
const CRASHED_UTTERANCES = 3;

export interface SpeechHost {
  distFolder: string;
  launch: WorkerLauncher;
  /** Gives the model's folder, after downloading the model if need be. */
  install(id: string, onProgress: (progress: DownloadProgress) => void, signal: AbortSignal): Promise<string>;
}

export interface LoadOptions
  extends Pick<Settings, 'speechModel' | 'compute'>, Partial<Pick<Settings, 'speechServer'>> {
  /** Ends the load, or the loaded model. */
  signal: AbortSignal;
  /** Runs the self-test, with care for its timing, even on a model that has passed it or is set aside. */
  retest?: boolean;
  onProgress?(progress: DownloadProgress): void;
  onLoading?(): void;
  onLost?(): void;
  onReady?(): void;
}

/** The folders of the models that this process set aside. The next start gives each one new self-test. */
const refused = new Set<string>();

function setAsideError({ id, name }: ModelEntry, reason: string): Error {
  return new ModelUnavailableError(
    `${name} is set aside. ${reason} Choose another model, or try it again with "earmark models test ${id}".`,
  );
}

function setAside(entry: ModelEntry, folder: string, cause: string): Error {
  const reason = cause
    .split('\n')[0]!
    .slice(0, 400)
    .replace(/(?<![."])\s*$/, '.');
  refused.add(folder);
  writeHealth(entry.id, { setAside: reason });
  return setAsideError(entry, reason);
}

/** A full disk is no fault of the model. Nor, short of crashes, is a failure of one that has worked before. */
function blame(entry: ModelEntry, folder: string, error: unknown, proven: boolean): unknown {
  const cause = messageOf(error);
  if (/ENOSPC|EDQUOT/.test(cause)) {
    return new Error(
      `${entry.name} cannot be prepared, as ${folder} is on a full disk. Free some space, and try again.`,
    );
  }
  if (error instanceof WorkerLostError) return setAside(entry, folder, `It keeps crashing: ${cause}`);
  return proven ? error : setAside(entry, folder, `It failed its self-test: ${cause}`);
}

function watchCrashes(recogniser: Recogniser, giveUp: (reason: string) => Error): Recogniser {
  const crashed = new Set<string>();
  return {
    ...recogniser,
    async transcribe(requests) {
      try {
        const transcripts = await recogniser.transcribe(requests);
        crashed.clear();
        return transcripts;
      } catch (error) {
        if (error instanceof WorkerLostError) crashed.add(requests[0]!.utterance);
        throw crashed.size < CRASHED_UTTERANCES ? error : giveUp(`It keeps crashing: ${messageOf(error)}`);
      }
    },
  };
}

async function place(
  host: SpeechHost,
  { family, languages }: ModelEntry,
  folder: string,
  options: LoadOptions,
): Promise<Placed> {
  const { compute: choice, signal } = options;
  const start = (provider: Provider, patience?: AbortSignal): Promise<Recogniser> =>
    startSpeechProcess({
      launch: host.launch,
      model: { family, folder, languages },
      placement: { provider, threads: defaultThreads() },
      signals: patience ? [signal, patience] : [signal],
      onLost: () => options.onLost?.(),
      onReady: () => options.onReady?.(),
    });
  if (choice === 'gpu' || (choice === 'auto' && mayHaveGpu())) {
    const clip = (): Promise<Float32Array> => readSelfTestClip(host.distFolder);
    return placeModel({ choice, providers: gpuProviders(), folder, start, clip });
  }
  const reason =
    choice === 'cpu' ? 'The settings ask for the CPU.' : 'This computer has no GPU that Earmark can use.';
  return { recogniser: await start('cpu'), compute: { provider: 'cpu', reason } };
}

/** The self-test's clip finds a wrong address or key before any of the user's audio is sent. */
async function connect(
  host: SpeechHost,
  { speechServer = speechServerSchema.parse({}), signal }: LoadOptions,
): Promise<Placed & { test: SelfTest }> {
  const key = await readKey(host.launch, 'speech', speechServer.url, speechServer.savedKey);
  const recogniser = (await import('../asr/server')).serverRecogniser(speechServer, signal, key);
  const test = await selfTest(recogniser, await readSelfTestClip(host.distFolder), {
    english: false,
    rounds: 1,
  });
  const reason = `The audio is sent to ${new URL(speechServer.url).host}, which transcribes it.`;
  return { recogniser, test, compute: { provider: 'cpu', reason } };
}

/** From a model's id to a warm recogniser in a process of its own. A new model first passes a self-test. */
export async function loadSpeech(
  host: SpeechHost,
  options: LoadOptions,
): Promise<Placed & { test?: SelfTest }> {
  const { speechModel: id, signal, retest } = options;
  if (id === SERVER_MODEL) return connect(host, options);
  const entry = modelEntry(id);
  if (entry.kind !== 'speech')
    throw new Error(`${entry.name} does not turn speech into text. Choose a speech model.`);
  const folder = await host.install(id, (progress) => options.onProgress?.(progress), signal);
  const health = readHealth(id);
  if (health.setAside && refused.has(folder) && !retest) throw setAsideError(entry, health.setAside);
  options.onLoading?.();

  let placed: Placed | undefined;
  let test: SelfTest | undefined;
  try {
    placed = await place(host, entry, folder, options);
    if (retest || health.speed === undefined) {
      const clip = await readSelfTestClip(host.distFolder);
      test = await selfTest(placed.recogniser, clip, { english: inCatalogue(id), rounds: retest ? 3 : 1 });
      writeHealth(id, { speed: test.speed });
    }
  } catch (error) {
    await placed?.recogniser.release();
    signal.throwIfAborted();
    throw blame(entry, folder, error, health.speed !== undefined && !retest);
  }
  // A GPU that fails gives way to the CPU, which is no fault of the model.
  if (placed.compute.provider !== 'cpu') return { ...placed, test };
  const giveUp = (reason: string): Error =>
    signal.aborted ? new ModelUnavailableError(reason) : setAside(entry, folder, reason);
  return { ...placed, test, recogniser: watchCrashes(placed.recogniser, giveUp) };
}
