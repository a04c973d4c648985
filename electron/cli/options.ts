import { InvalidArgumentError, Option, type Command } from 'commander';
import * as z from 'zod';
import {
  COMPUTE_CHOICES,
  RUNNER_MODES,
  settingsSchema,
  speechServerSchema,
  vadSettingsSchema,
  type Settings,
  type VadSettings,
} from '../contract/settings';
import { SERVER_MODEL } from '../contract/models';
import type { EngineOptions } from '../engine';
import { homeFolder } from '../store/home';
import { loadSettings } from '../store/settings-file';

export interface SpeechOptions
  extends Partial<VadSettings>, Partial<Pick<Settings, 'compute' | 'mode' | 'vocabulary'>> {
  model?: string;
  language?: string;
  server?: string;
  serverModel?: string;
}

const DETECT = 'auto';

const VAD_HELP: Record<keyof VadSettings, string> = {
  lookbackMs: 'audio kept from before speech starts',
  triggerWindowMs: 'the window in which speech is noticed',
  triggerShare: 'the share of that window that must be voiced',
  speechThreshold: 'the probability at which a frame turns voiced',
  silenceThreshold: 'the probability below which it turns silent',
  paddingMs: 'the silence that ends an utterance',
  minDurationMs: 'the least voice that counts as speech',
  maxDurationMs: 'the length at which an utterance is cut',
};

/** The first choice is the default. */
export function formatOption(...choices: [string, ...string[]]): Option {
  return new Option('--format <format>', 'the form of the output').choices(choices).default(choices[0]);
}

export function computeOption(): Option {
  return new Option('--compute <where>', 'where the model runs').choices(COMPUTE_CHOICES);
}

function checked<Value>(schema: z.ZodType<Value>, value: unknown): Value {
  const parsed = schema.safeParse(value);
  if (!parsed.success) throw new InvalidArgumentError(`${parsed.error.issues[0]?.message}.`);
  return parsed.data;
}

export function parseDate(text: string): string {
  if (z.iso.date().safeParse(text).success && text >= '1900') return text;
  throw new InvalidArgumentError('Give a real day as YYYY-MM-DD, such as 2026-03-10.');
}

/** Takes a locale too, so "pt-BR" is "pt". */
function parseLanguage(text: string): string {
  const code = text.toLowerCase().replace(/[-_].*/, '');
  if (code === DETECT || /^[a-z]{2,3}$/.test(code)) return code;
  throw new InvalidArgumentError(`Give a code such as en or de, or ${DETECT}.`);
}

function addTerms(text: string, earlier: string[] = []): string[] {
  const terms = text.split(/[,;\n]/).map((term) => term.trim());
  return checked(settingsSchema.shape.vocabulary, [...earlier, ...terms.filter(Boolean)]);
}

export function addSpeechOptions(command: Command): Command {
  command
    .option('--model <id>', 'the speech model; see "earmark models list"')
    .option('--language <code>', `the language spoken, or ${DETECT}`, parseLanguage)
    .option('--vocabulary <terms>', 'names and terms to spell as given, separated by commas', addTerms)
    .addOption(
      new Option('--server <url>', 'send the audio to this OpenAI-compatible server').conflicts('model'),
    )
    .option('--server-model <name>', "that server's model")
    .addOption(computeOption())
    .addOption(
      new Option('--mode <mode>', 'cut at pauses, or into overlapping chunks').choices(RUNNER_MODES),
    );
  for (const [name, help] of Object.entries(VAD_HELP) as [keyof VadSettings, string][]) {
    const flag = `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)} <number>`;
    const parse = (text: string): number =>
      checked(vadSettingsSchema.shape[name], text.trim() ? Number(text) : NaN);
    command.addOption(new Option(flag, help).argParser(parse).helpGroup('Voice detection:'));
  }
  return command;
}

/** The settings that the flags change for this run. The saved ones apply otherwise. */
export function overridesOf(options: SpeechOptions): EngineOptions['overrides'] {
  const { model, language, vocabulary, compute, mode, server, serverModel } = options;
  const vad = Object.entries(options).filter(([name]) => name in VAD_HELP);
  return {
    ...(model !== undefined && { speechModel: model }),
    ...(server !== undefined && {
      speechModel: SERVER_MODEL,
      speechServer: speechServerSchema.parse({
        url: server,
        model: serverModel,
        savedKey: loadSettings(homeFolder()).settings.speechServer.savedKey,
      }),
    }),
    ...(language && { language: language === DETECT ? null : language }),
    ...(vocabulary && { vocabulary }),
    ...(compute && { compute }),
    ...(mode && { mode }),
    vad: Object.fromEntries(vad),
  };
}
