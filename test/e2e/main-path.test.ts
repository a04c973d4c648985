import { expect, test } from 'vitest';
import { speechPath } from '../support/audio';
import { startVirtualMicrophone } from '../support/audio-server';
import { scratchFolder } from '../support/scratch';
import { DOORS } from './support/doors';
import {
  banner,
  button,
  eventually,
  factsOf,
  finals,
  link,
  record,
  review,
  stop,
  transcriptOf,
} from './support/page';

test.for(DOORS)(
  'in $name, speech becomes interim text, final text and facts, which survive a restart',
  async ({ name, open }, context) => {
    const microphone = await startVirtualMicrophone(context);
    const options = { home: scratchFolder(), env: microphone.env };
    const first = await open(context, options);
    let { page } = first;
    await page.getByRole('heading', { name: 'Welcome to Earmark' }).waitFor();
    await record(page);

    // What passes quickly is noted inside the page, so that a slow test cannot miss it.
    const seen = await page.evaluateHandle(() => {
      const noted = { interims: new Set<Element>(), turnedFinal: 0, loudest: 0 };
      new MutationObserver(() => {
        for (const line of document.querySelectorAll('.line.interim')) noted.interims.add(line);
        noted.turnedFinal = [...noted.interims].filter((line) => line.matches('.final')).length;
        noted.loudest = Math.max(noted.loudest, document.querySelector('meter')?.value ?? 0);
      }).observe(document.body, { subtree: true, childList: true, attributes: true });
      return noted;
    });
    await microphone.speak(speechPath('meeting'));
    await eventually(() => transcriptOf(page)).toMatch(
      /move the launch.*final report.*thank you for coming/i,
    );
    await eventually(() => factsOf(page, 'Actions').textContent()).toMatch(/final report.*Sarah/i);
    const { turnedFinal, loudest } = await seen.evaluate((noted) => ({ ...noted, interims: null }));
    expect(turnedFinal, 'interim lines that turned final in place').toBeGreaterThan(0);
    expect(loudest).toBeGreaterThan(3);
    expect(await page.getByRole('log').textContent()).toMatch(/thank you for coming/i);
    if (name === 'Electron') await review(page, 'recording');

    await stop(page);
    const transcript = await finals(page).allTextContents();
    expect(await page.locator('.line.interim, .notice').count()).toBe(0);
    await first.end();
    expect(first.host.exitCode).toBe(0);

    ({ page } = await open(context, options));
    await page
      .getByRole('list', { name: /Today|Yesterday/ })
      .getByRole('link')
      .click();
    await eventually(() => finals(page).allTextContents()).toEqual(transcript);
    await button(factsOf(page, 'Decisions'), /launch/).click();
    expect(await page.locator('mark').first().textContent()).toMatch(/move the launch/i);
    await review(page, `past-meeting-${name}`);
  },
);

test.for(DOORS)(
  'in $name, no microphone gives one clear message and no empty meeting',
  async ({ name, open }, context) => {
    const microphone = await startVirtualMicrophone(context);
    await microphone.unplug();
    const { page } = await open(context, { home: scratchFolder(), env: microphone.env });
    await button(page, 'Start recording').click();
    expect(await page.getByRole('alert').textContent()).toMatch(/no microphone.*(plug|connect)/i);
    expect(await page.locator('.notice, .meeting-list li').count()).toBe(0);
    if (name === 'Electron') await review(page, 'no-microphone');

    await microphone.plugIn();
    await button(page, 'Start recording').click();
    await link(page, /Recording/).waitFor();
    expect(await banner(page, 'could not start').count()).toBe(0);
  },
);
