import type { Command } from 'commander';
import { isInstalled, modelEntry, modelsFolder } from '../../models/cache';
import { formatBytes, freeBytes } from '../../models/disk';
import { listModels } from '../../models/library';
import { deviceSource } from '../audio/device';
import { SAMPLE_RATE } from '../contract/clock';
import { messageOf } from '../contract/errors';
import { SERVER_MODEL } from '../contract/models';
import type { Settings } from '../contract/settings';
import { homeFolder } from '../store/home';
import { minutesOfRoom } from '../store/room';
import { loadSettings } from '../store/settings-file';
import { openStore } from '../store/store';
import { computeOption, formatOption, overridesOf, type SpeechOptions } from './options';
import { fail, printJson, printTable } from './output';
import { launch, withEngine } from './session';

interface Finding {
  status: 'ok' | 'warning' | 'failed';
  detail: string;
}

const LOW_HOURS = 4;

/** Listens for a second, and keeps none of it. */
async function checkAudio({ device }: Settings): Promise<Finding> {
  let [samples, peak] = [0, 0];
  for await (const event of deviceSource(launch, device, { required: true })(new AbortController().signal)) {
    if (event.type === 'warning') return { status: 'failed', detail: event.message };
    peak = event.samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), peak);
    if ((samples += event.samples.length) >= SAMPLE_RATE) break;
  }
  const name = device ?? 'The default microphone';
  if (peak === 0)
    return {
      status: 'warning',
      detail: `${name} gives only silence. Check that it is not muted, and that Earmark may use it.`,
    };
  return { status: 'ok', detail: `${name} works; its peak was ${Math.round(20 * Math.log10(peak))} dBFS.` };
}

function checkModels({ speechModel }: Settings): Finding {
  if (speechModel === SERVER_MODEL) return { status: 'ok', detail: 'A server transcribes the speech.' };
  const { id } = modelEntry(speechModel);
  if (!isInstalled(id))
    return { status: 'warning', detail: `${id} is not downloaded yet. Run "earmark models pull ${id}".` };
  const installed = listModels().filter((model) => model.installed);
  return { status: 'ok', detail: `${installed.map((model) => model.id).join(', ')} in ${modelsFolder()}` };
}

/** Loads the model, as only that shows where it really runs. */
async function checkCompute({ speechModel, compute }: Settings): Promise<Finding> {
  const local = speechModel !== SERVER_MODEL;
  if (local && !isInstalled(speechModel))
    return { status: 'warning', detail: 'Not checked, as that takes a speech model.' };
  const { speech } = await withEngine({ speechModel, compute }, async (engine) => {
    await engine.call('prepareSpeech', {});
    return engine.call('getState', {});
  });
  if (speech.status !== 'ready')
    throw new Error(speech.status === 'failed' ? speech.message : `${speechModel} did not load.`);
  const { provider, reason } = speech.compute;
  return { status: 'ok', detail: local ? `${speechModel} runs on ${provider}. ${reason}` : reason };
}

function checkDisk(): Finding {
  const free = freeBytes(homeFolder());
  const hours = Math.floor(minutesOfRoom(homeFolder()) / 60);
  const detail = `${formatBytes(free)} free in ${homeFolder()}, enough for ${hours} hours of audio.`;
  return { status: hours < LOW_HOURS ? 'warning' : 'ok', detail };
}

function checkData(): Finding {
  const store = openStore();
  try {
    store.database.check();
    // It changes nothing, but fails where nothing can be stored.
    store.database.run('UPDATE meetings SET title = title WHERE 0');
    const meetings = store.listMeetings();
    const interrupted = meetings.some(({ state }) => state === 'interrupted');
    const warning =
      loadSettings(homeFolder()).warning ??
      (interrupted && 'A meeting was interrupted. Run "earmark meetings recover".');
    return warning
      ? { status: 'warning', detail: warning }
      : { status: 'ok', detail: `The database is intact. Meetings: ${meetings.length}.` };
  } finally {
    store.close();
  }
}

const CHECKS: Record<string, (settings: Settings) => Finding | Promise<Finding>> = {
  audio: checkAudio,
  models: checkModels,
  compute: checkCompute,
  disk: checkDisk,
  data: checkData,
};

async function doctor(options: SpeechOptions & { format: string }): Promise<void> {
  const saved = loadSettings(homeFolder()).settings;
  const settings = { ...saved, ...overridesOf(options), vad: saved.vad };
  const findings: (Finding & { check: string })[] = [];
  for (const [check, run] of Object.entries(CHECKS)) {
    try {
      findings.push({ check, ...(await run(settings)) });
    } catch (error) {
      findings.push({ check, status: 'failed', detail: messageOf(error) });
    }
  }
  if (options.format === 'json') printJson(findings);
  else printTable(findings.map(({ check, status, detail }) => [check, status, detail]));
  const failed = findings.filter(({ status }) => status === 'failed').map(({ check }) => check);
  if (failed.length > 0) fail(`Failed: ${failed.join(', ')}.`);
}

export function register(program: Command): void {
  program
    .command('doctor')
    .description('check the microphone, the models, the GPU and the disk')
    .option('--model <id>', 'the speech model to check')
    .addOption(computeOption())
    .addOption(formatOption('text', 'json'))
    .action(doctor);
}
