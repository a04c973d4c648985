import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { expect, test } from 'vitest';
import { readAudio, speechPath, wavBytes } from '../support/audio';
import { startVirtualMicrophone } from '../support/audio-server';
import { commandLine } from '../support/command';
import { smallLanguageModel } from '../support/language-model';
import { listenTo } from '../support/loudspeaker';
import { ROOT } from '../support/needs';
import { scratchFolder } from '../support/scratch';
import { buildPackage, openPackage, processesBelow } from './support/package';
import {
  banner,
  button,
  eventually,
  factsOf,
  link,
  record,
  review,
  stop,
  transcriptOf,
} from './support/page';

const FUSE = { off: '0'.charCodeAt(0), on: '1'.charCodeAt(0) };

test('the Linux package, away from the checkout, records through PortAudio, finds a fact and speaks', async (context) => {
  const { folder, program } = await buildPackage(context);
  expect(await getCurrentFuseWire(program)).toMatchObject({
    [FuseV1Options.RunAsNode]: FUSE.off,
    [FuseV1Options.EnableNodeOptionsEnvironmentVariable]: FUSE.off,
    [FuseV1Options.EnableNodeCliInspectArguments]: FUSE.off,
    [FuseV1Options.OnlyLoadAppFromAsar]: FUSE.on,
  });
  const files = readdirSync(folder, { recursive: true }) as string[];
  const binaries = files.filter((file) => /\.(node|dll|dylib|so)(\.\d+)?$/.test(file));
  expect(
    binaries.filter((file) => /darwin|mac-|win32|win-|arm64|armv7|musl|cuda|\.dll|\.dylib/.test(file)),
  ).toEqual([]);
  expect(binaries).toContainEqual(expect.stringMatching(/unpacked.*keyring.*\.node$/));
  expect(readFileSync(join(folder, 'resources/licences.txt'), 'utf8')).toMatch(/^react \d.*\(MIT\)$/m);
  expect(existsSync(join(folder, 'resources/THIRD-PARTY-NOTICES.md'))).toBe(true);

  const devices = await startVirtualMicrophone(context);
  const speakers = listenTo(context, devices.env, 'speakers.monitor');
  const home = scratchFolder();
  // Typed into the page, the path would need an answer in a native dialog.
  writeFileSync(
    join(home, 'settings.json'),
    JSON.stringify({ languageModel: { model: await smallLanguageModel() } }),
  );
  const { page, host, end } = await openPackage(context, program, {
    home,
    env: devices.env,
  });
  await record(page);
  const [spoken, heard] = [join(home, 'spoken.wav'), join(home, 'heard.wav')];
  writeFileSync(
    spoken,
    wavBytes((await readAudio(speechPath('meeting'))).subarray(9 * 16_000, 13.5 * 16_000)),
  );
  await devices.speak(spoken);
  await eventually(() => transcriptOf(page)).toMatch(/final report to the customer/i);
  await eventually(() => factsOf(page, 'Actions').textContent()).toMatch(/final report.*Sarah/i);
  const mapped = processesBelow(host.pid!).map((pid) => readFileSync(`/proc/${pid}/maps`, 'utf8'));
  expect(mapped.join()).toContain(
    join(folder, 'resources/app.asar.unpacked/node_modules/naudiodon/build/Release/libportaudio.so.2'),
  );
  expect(mapped.join()).not.toContain(`${ROOT}/`);
  await stop(page);

  await page.getByLabel('Ask about this meeting').fill('Who will send the report?');
  await page.keyboard.press('Enter');
  await button(page, /Stop the answer/).waitFor();
  await button(page, /Stop the answer/).waitFor({ state: 'detached' });
  if (process.env.EARMARK_SHOTS) await review(page, 'package');
  writeFileSync(heard, wavBytes(speakers.samples()));
  const said = await commandLine().run('transcribe', heard, '--no-facts', '--language', 'en');
  expect(said.stdout).toMatch(/final report/i);

  await link(page, 'Settings').click();
  await page.getByLabel('Use a language model').selectOption('embedded');
  await button(page, 'Test the model').click();
  expect(await banner(page, /The language model (is ready|failed)/).textContent()).toBe(
    'The language model is ready',
  );
  await end();
  expect(host.exitCode).toBe(0);
});
