import { InvalidArgumentError, Option, type Command } from 'commander';
import { checkMonitor } from '../audio/monitor';
import type { MeetingEvent } from '../contract/meeting';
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

async function listen(engine: Engine, { system, format, duration, ...options }: Options): Promise<void> {
  const { openInput, recordMeeting } = await import('../engine/record-meeting');
  if (system) await checkMonitor();
  const show = format === 'jsonl' ? printJson : textPrinter();
  engine.subscribe(showProblems);
  // Until here, Ctrl-C ends the command at once: there is nothing to finish.
  const input = await openInput(engine, launch, options);
  let id = '';
  for await (const event of recordMeeting(engine, input, { duration, signal: onInterrupt() })) {
    id = event.meeting;
    show(event);
    if (event.type === 'error') process.exitCode = 1;
  }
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
