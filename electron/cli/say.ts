import { accessSync, constants, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { joinSamples } from '../audio/pcm';
import { wavBytes } from '../audio/wav-bytes';
import { VOICE_PRESETS, type VoicePreset } from '../contract/voice';
import { homeFolder } from '../store/home';
import { loadSettings } from '../store/settings-file';
import { formatOption } from './options';
import { printJson } from './output';

interface SayOptions {
  voice?: string;
  out?: string;
  stream: boolean;
  noise: number;
  speed?: number;
  preset?: VoicePreset;
  format: 'text' | 'json';
}

const between =
  (least: number, most: number) =>
  (text: string): number => {
    if (text.trim() && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a number from ${least} to ${most}.`);
  };

function checkFolder(path: string): void {
  try {
    accessSync(dirname(resolve(path)), constants.W_OK);
  } catch {
    throw new Error(`Cannot write ${path}: its folder is missing or read-only.`);
  }
}

async function say(argument: string, { out, format, ...options }: SayOptions): Promise<void> {
  const { checkSpeakable } = await import('../tts/speaker');
  const { speechChunks } = await import('../tts/chunks');
  const { playAloud, withVoice } = await import('./speak');
  const { decodeText } = await import('../formats/import/decode');
  const text = argument === '-' ? decodeText(await buffer(process.stdin)) : argument;
  if (text === undefined) throw new Error('Standard input does not hold text.');
  checkSpeakable(text);
  if (out) checkFolder(out);
  const saved = loadSettings(homeFolder()).settings.voice;
  const { voice = saved.id, speed = saved.speed, preset = saved.preset, noise, stream } = options;

  await withVoice(voice, async (speaker, sampleRate) => {
    // The published graph is loaded on first use, which is not to be timed.
    if (!stream)
      for await (const _ of speaker.speak(['Ready.'], {
        speed,
        preset,
        noise,
        whole: true,
      }));
    const timing = { firstAudioMs: 0, totalMs: 0, audioSeconds: 0 };
    const sounds = async function* (): AsyncIterable<Float32Array> {
      let askedMs = performance.now();
      for await (const sound of speaker.speak(speechChunks(text), {
        speed,
        preset,
        noise,
        whole: !stream,
      })) {
        timing.totalMs += performance.now() - askedMs;
        timing.firstAudioMs ||= timing.totalMs;
        timing.audioSeconds += sound.length / sampleRate;
        yield sound;
        askedMs = performance.now();
      }
    };
    if (out) {
      const parts: Float32Array[] = [];
      for await (const samples of sounds()) parts.push(samples);
      writeFileSync(out, wavBytes(joinSamples(parts), sampleRate));
    } else await playAloud(sounds(), sampleRate, 'Plug in speakers, or save the sound with --out FILE.wav.');
    if (format === 'json')
      printJson(
        Object.fromEntries(Object.entries(timing).map(([name, value]) => [name, Number(value.toFixed(3))])),
      );
  });
}

export function register(program: Command): void {
  program
    .command('say')
    .description('speak a text')
    .argument('<text>', 'English text; - for standard input')
    .option('--voice <id>', 'a voice from "earmark models list", or a Piper voice\'s .onnx file')
    .option('--out <file>', 'write a WAV file in place of speaking')
    .option('--no-stream', 'make each sentence in one piece')
    .option('--noise <number>', "the voice's randomness: 1 is its own, and 0 is none", between(0, 2), 1)
    .option('--speed <number>', "1 is the voice's own pace", between(0.5, 2))
    .addOption(new Option('--preset <preset>', 'the size of the first chunk').choices(VOICE_PRESETS))
    .addOption(formatOption('text', 'json'))
    .action(say);
}
