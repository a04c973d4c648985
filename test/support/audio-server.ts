import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { vi, type TestContext } from 'vitest';
import { needProgram } from './needs';

export interface VirtualMicrophone {
  /** Add these to the environment of a program, and it takes this for the default microphone. */
  env: Record<string, string>;
  /** Plays a WAV or FLAC file into the microphone, and resolves when it has been heard. */
  speak(path: string): Promise<void>;
  /** Plays a file as system audio, on the default output or another. */
  play(path: string, output?: 'speakers' | 'headphones'): Promise<void>;
  /** Lets the microphone hear the speakers. */
  loopSpeakers(): Promise<void>;
  useHeadphones(): Promise<void>;
  /** Makes another microphone, with its own rate, the default in place of this one, as a Bluetooth headset does. */
  changeTo(sampleRate: number): Promise<void>;
  /** Ends the sound server, as when the only microphone is pulled out. */
  unplug(): Promise<void>;
  plugIn(): Promise<void>;
}

const SINK = 'voice';

/** Starts a private PulseAudio server with one microphone, speakers and headphones. It ends with the test. */
export async function startVirtualMicrophone(
  context: TestContext,
  sampleRate = 48_000,
): Promise<VirtualMicrophone> {
  for (const program of ['pulseaudio', 'pactl', 'paplay']) needProgram(context, program);
  const folder = mkdtempSync(join(tmpdir(), 'earmark-pulse-'));
  const file = (name: string, lines: string[]) => {
    writeFileSync(join(folder, name), `${lines.join('\n')}\n`);
    return join(folder, name);
  };
  const script = file('server.pa', [
    `load-module module-native-protocol-unix auth-anonymous=1 socket=${folder}/native`,
    `load-module module-null-sink sink_name=${SINK} rate=${sampleRate} norewinds=1`,
    // Chromium does not offer a sink's monitor as a microphone.
    `load-module module-remap-source master=${SINK}.monitor source_name=microphone`,
    'set-default-source microphone',
    'load-module module-null-sink sink_name=speakers rate=48000 norewinds=1',
    'load-module module-null-sink sink_name=headphones rate=44100 norewinds=1',
    'set-default-sink speakers',
  ]);
  const env = {
    PULSE_SERVER: `unix:${folder}/native`,
    // PortAudio goes through ALSA. With only this configuration it cannot reach a real sound card.
    ALSA_CONFIG_PATH: file('alsa.conf', ['pcm.default.type pulse', 'ctl.default.type pulse']),
  };
  const run = async (program: string, ...args: string[]) => {
    await promisify(execFile)(program, args, { env: { ...process.env, ...env } });
  };
  let voice = SINK;

  let unplug = () => Promise.resolve();
  const plugIn = async () => {
    const server = spawn('pulseaudio', ['-n', '-F', script, '--exit-idle-time=-1', '--use-pid-file=no'], {
      env: { PATH: process.env.PATH, HOME: folder, XDG_RUNTIME_DIR: folder },
      stdio: 'ignore',
    });
    const exited = once(server, 'exit');
    unplug = async () => {
      server.kill();
      await exited;
    };
    await vi.waitFor(() => run('pactl', 'get-sink-mute', 'headphones'), { timeout: 20_000, interval: 100 });
  };
  context.onTestFinished(async () => {
    await unplug();
    rmSync(folder, { recursive: true, force: true });
  });
  await plugIn();
  return {
    env,
    plugIn,
    unplug: () => unplug(),
    speak: (path) => run('paplay', `--device=${voice}`, path),
    play: (path, output = 'speakers') => run('paplay', `--device=${output}`, path),
    loopSpeakers: () =>
      run(
        'pactl',
        'load-module',
        'module-loopback',
        'source=speakers.monitor',
        `sink=${SINK}`,
        'latency_msec=60',
      ),
    useHeadphones: () => run('pactl', 'set-default-sink', 'headphones'),
    async changeTo(rate) {
      voice = `headset${rate}`;
      await run(
        'pactl',
        'load-module',
        'module-null-sink',
        `sink_name=${voice}`,
        `rate=${rate}`,
        'channels=1',
        'norewinds=1',
      );
      await run('pactl', 'set-default-source', `${voice}.monitor`);
      await run('pactl', 'unload-module', 'module-remap-source');
    },
  };
}
