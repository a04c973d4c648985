import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { readAudio, speechPath } from '../support/audio';
import { startVirtualMicrophone } from '../support/audio-server';
import { scratchFolder } from '../support/scratch';
import { openBrowser } from './support/doors';
import { PLANNING, storeMeeting, withStore } from './support/meetings';
import {
  banner,
  button,
  eventually,
  factsOf,
  finals,
  link,
  record,
  review,
  transcriptOf,
} from './support/page';

const scrollerOf = (page: Page) => page.locator('.transcript-lines');
const pixelsBelow = (page: Page) =>
  scrollerOf(page).evaluate((lines) => lines.scrollHeight - lines.scrollTop - lines.clientHeight);

test('a four-hour meeting draws only the lines in view, and a fact jumps to its quote', async (context) => {
  const home = scratchFolder();
  const lines = Array.from({ length: 2880 }, (_, index) => `Item ${index}. ${PLANNING.lines[index % 8]}`);
  const facts = [
    { id: 'far', kind: 'decision' as const, text: 'The far decision', line: 2500, quote: 'Item 2500' },
  ];
  storeMeeting(home, { title: 'All day', lines, facts });
  const { page } = await openBrowser(context, { home });
  await link(page, /All day/).click();
  await page.getByText('Item 0.').waitFor();
  expect(await finals(page).count()).toBeLessThan(100);

  await button(page, /The far decision/).click();
  const quote = page.locator('mark', { hasText: 'Item 2500' });
  await eventually(async () => Math.abs((await quote.boundingBox())!.y - 400)).toBeLessThan(250);
  expect(await finals(page).count()).toBeLessThan(100);
});

test('the transcript follows the speech until the user scrolls up', async (context) => {
  const microphone = await startVirtualMicrophone(context);
  const { page } = await openBrowser(context, { home: scratchFolder(), env: microphone.env });
  await record(page);
  await page.setViewportSize({ width: 420, height: 300 });
  await microphone.speak(speechPath('plain-1'));
  await microphone.speak(speechPath('plain-2'));
  await eventually(() => transcriptOf(page)).toMatch(/garden/);
  await eventually(() => pixelsBelow(page)).toBeLessThan(2);

  await scrollerOf(page).hover();
  await page.mouse.wheel(0, -500);
  await button(page, 'Follow the speech').waitFor();
  await microphone.speak(speechPath('plain-3'));
  await eventually(() => transcriptOf(page)).toMatch(/river/);
  expect(await scrollerOf(page).evaluate(({ scrollTop }) => scrollTop)).toBe(0);

  await button(page, 'Follow the speech').click();
  await eventually(() => pixelsBelow(page)).toBeLessThan(2);
});

test('Arabic runs right to left, markup stays text, and the facts point to the language model', async (context) => {
  const home = scratchFolder();
  const markup = '<img src=x> & <b>bold</b>';
  storeMeeting(home, {
    title: 'اجتماع الفريق',
    language: 'ar',
    lines: ['صباح الخير، لنبدأ الاجتماع.', 'سنرسل التقرير يوم الخميس.', markup],
  });
  const { page } = await openBrowser(context, { home });
  await link(page, /اجتماع/).click();
  await eventually(() =>
    finals(page).evaluateAll((lines) => lines.map((line) => getComputedStyle(line).direction)),
  ).toEqual(['rtl', 'rtl', 'ltr']);
  expect(await finals(page).last().textContent()).toBe(markup);
  await review(page, 'right-to-left');
  await banner(page, 'Facts in Arabic need a language model').getByRole('link').click();
  await page.getByLabel('Use a language model').waitFor();
});

test('a failed span is retried, and an interrupted meeting finished, from their stored audio', async (context) => {
  const home = scratchFolder();
  const audio = await readAudio(speechPath('plain-1'));
  const { page } = await openBrowser(context, { home });
  await link(page, 'Settings').click();
  await page.getByText(/Now running on/).waitFor();
  withStore(home, (store) => {
    const failed = store.createMeeting({ title: 'With a gap' }).id;
    store.journal(failed, 'microphone').append(audio);
    const span = {
      channel: 'microphone',
      start: 0,
      end: 3,
      reason: 'The speech worker stopped answering.',
    } as const;
    store.saveFailedSpan(failed, span);
    store.advance(failed, 'microphone', audio.length);
    store.finishMeeting(failed);
    store.journal(store.createMeeting({ title: 'Cut short' }).id, 'microphone').append(audio);
  });
  await page.reload();

  await link(page, /With a gap/).click();
  await page.getByText('3 s of speech could not be written down').waitFor();
  await review(page, 'failed-span');
  await button(page, 'Retry').click();
  await eventually(() => transcriptOf(page)).toMatch(/train leaves the station/i);
  await button(page, /Retry/).waitFor({ state: 'detached' });

  await link(page, /Cut short.*Interrupted/).click();
  await banner(page, 'This meeting was interrupted').waitFor();
  await review(page, 'interrupted');
  await button(page, 'Finish transcript').click();
  await link(page, /Cut short.*3 s/).waitFor();
  await eventually(() => transcriptOf(page)).toMatch(/train leaves the station/i);
});

test('at 420 px everything is in reach by keyboard', async (context) => {
  const home = scratchFolder();
  storeMeeting(home, PLANNING);
  const { page } = await openBrowser(context, { home });
  await page.setViewportSize({ width: 420, height: 760 });
  const tabTo = async (name: RegExp, key = 'Tab') => {
    const focused = () =>
      page.evaluate(() => document.activeElement?.ariaLabel ?? document.activeElement?.textContent);
    for (let presses = 0; presses < 30; presses++) {
      await page.keyboard.press(key);
      if (name.test((await focused()) ?? '')) return;
    }
    throw new Error(`The Tab key never reached ${name}.`);
  };

  await button(page, 'Meetings and settings').waitFor();
  await tabTo(/^Meetings and settings$/);
  await page.keyboard.press('Enter');
  await review(page, 'drawer');
  await tabTo(/^Spring catalogue/);
  await page.keyboard.press('Enter');
  await finals(page).first().waitFor();
  await tabTo(/^00:00Right/);
  for (let line = 0; line < PLANNING.lines.length; line++) await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await button(page, 'Action').waitFor();
  await review(page, 'selection-narrow');
  await tabTo(/^Action$/);
  await page.keyboard.press('Enter');
  await eventually(() => factsOf(page, 'Actions').textContent()).toMatch(/water the plants/);
  await review(page, 'facts-narrow');

  await tabTo(/^And somebody ought to water/);
  await page.keyboard.press('Enter');
  await page.locator('mark', { hasText: 'water the plants' }).waitFor();
  expect(await page.evaluate(() => document.body.scrollWidth)).toBe(420);
});
