import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { afterEach, expect, test, vi, type TestContext } from 'vitest';
import { deviceSource, listDevices } from '../../electron/audio/device';
import { checkMonitor, monitorSource } from '../../electron/audio/monitor';
import type { AudioSource } from '../../electron/audio/source';
import { nodeLauncher, type WorkerLauncher, type WorkerProcess } from '../../electron/workers/launcher';
import { collect, joinAudio, tone, wavBytes } from '../support/audio';
import { startVirtualMicrophone } from '../support/audio-server';
import { DIST, need, needProgram } from '../support/needs';
import { scratchFolder } from '../support/scratch';

const launch = nodeLauncher(DIST);

afterEach(() => void vi.unstubAllEnvs());

function hasPortAudio(): boolean {
  try {
    return Boolean(createRequire(__filename)('naudiodon'));
  } catch {
    return false;
  }
}

async function microphone(context: TestContext, sampleRate?: number) {
  need(context, hasPortAudio(), 'naudiodon, which compiles at install');
  const virtual = await startVirtualMicrophone(context, sampleRate);
  for (const [name, value] of Object.entries(virtual.env)) vi.stubEnv(name, value);
  const beep = join(scratchFolder(), 'beep.wav');
  writeFileSync(beep, wavBytes(tone(1000, 1)));
  return { ...virtual, beepPath: beep, beep: () => virtual.speak(beep) };
}

function record(launcher = launch, name: string | null = null) {
  return recordFrom(deviceSource(launcher, name));
}

function recordFrom(source: AudioSource) {
  const stop = new AbortController();
  const parts: Float32Array[] = [];
  const warnings: string[] = [];
  const done = (async () => {
    for await (const event of source(stop.signal)) {
      if (event.type === 'audio') parts.push(event.samples);
      else warnings.push(event.message);
    }
  })();
  const until = (condition: () => boolean) => vi.waitUntil(condition, { timeout: 30_000 });
  return {
    warnings,
    started: () => until(() => parts.length > 10),
    flowing: (from = parts.length) => until(() => parts.length > from + 25),
    heard: () => beepSeconds(joinAudio(parts)),
    warned: (count: number) => until(() => warnings.length >= count),
    stop: () => (stop.abort(), done.then(() => joinAudio(parts))),
  };
}

/** A 1 kHz tone rises through a level a thousand times a second. */
function beepSeconds(samples: Float32Array): number {
  return samples.filter((sample, i) => sample >= 0.2 && samples[i - 1]! < 0.2).length / 1000;
}

test.for([8000, 96_000])(
  'a microphone at %i Hz is heard up to the moment of the stop (field reports 5 and 11)',
  async (rate, context) => {
    const { beep } = await microphone(context, rate);
    expect(await listDevices(launch)).toEqual({
      capture: 'device',
      devices: [{ name: 'default', sampleRate: expect.any(Number), channels: 2, isDefault: true }],
    });
    const recording = record();
    await recording.started();
    await beep();
    expect(beepSeconds(await recording.stop())).toBeCloseTo(1, 1);
    expect(recording.warnings).toEqual([]);
  },
);

test('an unplugged microphone is reported, and recording goes on, on the same clock (field report 10)', async (context) => {
  const virtual = await microphone(context);
  const recording = record();
  await recording.started();
  const startedAt = performance.now();
  await virtual.unplug();
  await recording.warned(1);
  await virtual.plugIn();
  await recording.warned(2);
  await virtual.beep();
  const elapsedSeconds = (performance.now() - startedAt) / 1000;
  const samples = await recording.stop();
  expect(recording.warnings).toEqual([
    expect.stringContaining('unplugged'),
    'Recording continues on default.',
  ]);
  expect(beepSeconds(samples)).toBeCloseTo(1, 1);
  expect(Math.abs(samples.length / 16_000 - elapsedSeconds)).toBeLessThan(2);
});

test('a change to a headset at 8 kHz is followed, at the right pitch (field report 11)', async (context) => {
  const virtual = await microphone(context);
  const recording = record();
  await recording.started();
  await virtual.changeTo(8000);
  await recording.flowing();
  await virtual.beep();
  expect(beepSeconds(await recording.stop())).toBeCloseTo(1, 1);
});

test('system audio follows the default output, and comes back with the sound server', async (context) => {
  const virtual = await microphone(context);
  needProgram(context, 'parec');
  const recording = recordFrom(monitorSource);
  await recording.started();
  await virtual.unplug();
  await recording.warned(1);
  expect(recording.warnings[0]).toMatch(/System audio cannot be recorded.*PulseAudio or PipeWire/);
  await virtual.plugIn();
  await recording.flowing();
  await virtual.useHeadphones();
  await vi.waitUntil(
    () => virtual.play(virtual.beepPath, 'headphones').then(() => recording.heard() > 0.5),
    30_000,
  );
  await recording.stop();
});

test('with no program to record system audio, the error names the package', async () => {
  vi.stubEnv('PATH', scratchFolder());
  await expect(checkMonitor()).rejects.toThrow(
    process.platform === 'linux' ? /Install the package pulseaudio-utils/ : /only the window/,
  );
});

test('a helper that dies is replaced', async (context) => {
  const { beep } = await microphone(context);
  const helpers: WorkerProcess[] = [];
  const watched: WorkerLauncher = (name) => helpers[helpers.push(launch(name)) - 1]!;
  const recording = record(watched);
  await recording.started();
  helpers[0]!.kill();
  await recording.warned(2);
  await beep();
  expect(beepSeconds(await recording.stop())).toBeCloseTo(1, 1);
});

test('a microphone that is not there gives way to the default, unless it is required', async (context) => {
  await microphone(context);
  await expect(collect(deviceSource(launch, 'Headset', { required: true }))).rejects.toThrow(
    /"Headset". Choose from: default/,
  );
  const recording = record(launch, 'Headset');
  await recording.started();
  await recording.stop();
  expect(recording.warnings).toEqual(['The microphone Headset is not there. Recording on default.']);
});

test('with no microphone, the error names the way out', async (context) => {
  await (await microphone(context)).unplug();
  expect(await listDevices(launch)).toEqual({ capture: 'device', devices: [] });
  await expect(collect(deviceSource(launch, null))).rejects.toThrow(/No microphone was found\. Plug one in/);
});

test('without naudiodon, capture falls to the page', async () => {
  vi.stubEnv('NODE_OPTIONS', '--no-addons');
  expect(await listDevices(launch)).toEqual({
    capture: 'page',
    reason: expect.stringContaining('Record in the window'),
  });
  await expect(collect(deviceSource(launch, null))).rejects.toThrow(/PortAudio .* did not load/);
});
