import { InvalidArgumentError, Option, type Command } from 'commander';
import { AudioWorker } from '../audio/codecs/client';
import { deviceSource } from '../audio/device';
import { checkAudioFile, fileSource } from '../audio/file';
import { checkMonitor } from '../audio/monitor';
import type { AudioSource } from '../audio/source';
import { samplesFromSeconds } from '../contract/clock';
import type { EngineEvent, MeetingEvent } from '../contract/events';
import type { Engine } from '../engine';
import { factLine, segmentLine } from '../formats/export';
import { wholeLineId } from '../speakers/sentences';
import { onInterrupt } from './interrupt';
import { compress } from './library';
import { addSpeechOptions, formatOption, overridesOf, type SpeechOptions } from './options';
import { clearStatus, fail, print, printJson, showStatus, tell } from './output';
import { launch, showProblems, withEngine } from './session';

interface Options extends SpeechOptions {
  device?: string;
  input?: string;
  system?: boolean;
  duration?: number;
  format: 'text' | 'jsonl';
}

function parseSeconds(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError('Give a number of seconds above 0.');
  return Number(text);
}

/** Ends after `seconds` of audio, and also stops when `interrupt` fires. */
function limited(source: AudioSource, seconds: number, interrupt: AbortSignal): AudioSource {
  return async function* (stop) {
    let left = samplesFromSeconds(seconds);
    for await (const event of source(AbortSignal.any([stop, interrupt]))) {
      if (event.type !== 'audio') {
        yield event;
        continue;
      }
      yield { type: 'audio', samples: event.samples.subarray(0, left) };
      left -= event.samples.length;
      if (left <= 0) return;
    }
  };
}

/** A terminal cannot take a line back, so one that returns with another speaker is not printed again. */
function textPrinter(): (event: MeetingEvent) => void {
  const printed = new Set<string>();
  return (event) => {
    if (event.type === 'listening') tell('Listening. Press Ctrl-C to stop.');
    if (event.type === 'fact' && event.fact.status !== 'dismissed')
      print(`        ${event.fact.kind}: ${factLine(event.fact)}\n`);
    if (event.type !== 'segment') return;
    const id = wholeLineId(event.segment.id);
    if (!event.final) showStatus(event.segment.text);
    else if (!event.segment.text) clearStatus();
    else if (!printed.has(id)) {
      printed.add(id);
      print(`${segmentLine(event.segment)}\n`);
    }
  };
}

function isMeetingEvent(event: EngineEvent): event is MeetingEvent {
  return [
    'listening',
    'speech-start',
    'speech-end',
    'segment',
    'fact',
    'warning',
    'error',
    'stopped',
  ].includes(event.type);
}

async function listen(
  engine: Engine,
  { input, device, system, duration = Infinity, format }: Options,
): Promise<void> {
  const { settings } = await engine.call('getState', {});
  const worker = new AudioWorker(launch);
  if (system) await checkMonitor();
  if (input !== undefined) {
    await checkAudioFile(input, { worker });
    // People do not wait for a model to load, but a file can.
    await engine.call('prepareSpeech', {});
  }
  const source =
    input === undefined
      ? deviceSource(launch, device ?? settings.device, { required: device !== undefined })
      : fileSource(input, { paced: true, worker });

  const show = format === 'jsonl' ? printJson : textPrinter();
  engine.subscribe(showProblems);
  const stopped = new Promise<void>((resolve) =>
    engine.subscribe((event) => {
      if (isMeetingEvent(event)) show(event);
      if (event.type === 'stopped') resolve();
    }),
  );
  const { meeting: id } = await engine.listen(
    limited(source, duration, onInterrupt()),
    input === undefined ? 'device' : 'file',
  );
  await stopped;
  const meeting = await engine.call('getMeeting', { id });
  if (meeting.state === 'finished' && meeting.failedSpans.length === 0) tell(`Saved as meeting ${id}.`);
  else
    fail(
      `The audio of meeting ${id} is saved, but not all transcribed. "earmark meetings recover ${id}" tries again.`,
    );
  await compress(engine, [id]);
}

export function register(program: Command): void {
  const command = program
    .command('listen')
    .description('record and save a live meeting')
    .addOption(new Option('--device <name>', 'the microphone; see "earmark devices"').conflicts('input'))
    .addOption(
      new Option('--system', 'also record what the computer plays: the other side of a call').conflicts(
        'input',
      ),
    )
    .option('--input <file>', 'play a file through the live path, at the pace of speech')
    .option('--duration <seconds>', 'stop after this much audio', parseSeconds)
    .addOption(formatOption('text', 'jsonl'));
  addSpeechOptions(command).action((options: Options) =>
    withEngine({ ...overridesOf(options), systemAudio: options.system === true }, (engine) =>
      listen(engine, options),
    ),
  );
}
