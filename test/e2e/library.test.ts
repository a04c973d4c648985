import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import mammoth from 'mammoth';
import type { ElectronApplication, Page } from 'playwright-core';
import { extractText } from 'unpdf';
import { expect, test } from 'vitest';
import { tryLock } from '../../models/file-lock';
import { speechPath, tone } from '../support/audio';
import { needProgram } from '../support/needs';
import { scratchFolder } from '../support/scratch';
import { DOORS, openElectron } from './support/doors';
import { exported } from './support/export';
import { onlyMeeting, PLANNING, storeMeeting, withStore } from './support/meetings';
import { banner, button, eventually, factsOf, finals, link, review } from './support/page';

const position = async (page: Page) => Number(await page.getByLabel('Position').inputValue());

async function clickWord(page: Page, word: string) {
  const line = finals(page).filter({ hasText: word }).first();
  await line.scrollIntoViewIfNeeded();
  const { x, y } = await line.evaluate((element, wanted) => {
    const node = [...element.children].find((run) => run.textContent.includes(wanted))!.firstChild!;
    const range = new Range();
    range.setStart(node, node.textContent!.indexOf(wanted));
    range.setEnd(node, range.startOffset + wanted.length);
    const box = range.getBoundingClientRect();
    return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
  }, word);
  await page.mouse.click(x, y);
}

/** Notes every word that is lit, however briefly. */
async function watchLitWords(page: Page) {
  const words = await page.evaluateHandle(() => {
    const seen: string[] = [];
    new MutationObserver(() => {
      const word = document.querySelector('.heard')?.textContent;
      if (word && word !== seen.at(-1)) seen.push(word);
    }).observe(document.body, { subtree: true, childList: true, characterData: true });
    return seen;
  });
  return () => words.jsonValue();
}

/** Drags real files in, as the system's file manager does. */
async function drag(page: Page, type: 'dragEnter' | 'drop', files: string[]) {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files, dragOperationsMask: 1 };
  for (const step of type === 'drop' ? (['dragEnter', 'dragOver', type] as const) : [type])
    await session.send('Input.dispatchDragEvent', { type: step, x: 300, y: 300, data });
}

test.for(DOORS)(
  'in $name a file is imported, played, corrected, exported and deleted',
  async ({ name, open }, context) => {
    const home = scratchFolder();
    const [call, silent] = ['Vendor call.m4a', 'Slides.mp4'].map((file) => join(scratchFolder(), file)) as [
      string,
      string,
    ];
    const ffmpeg = (...args: string[]) =>
      execFileSync(needProgram(context, 'ffmpeg'), ['-v', 'error', ...args]);
    ffmpeg('-i', speechPath('meeting'), '-ar', '44100', call);
    ffmpeg('-f', 'lavfi', '-i', 'color=s=64x64:d=1', '-c:v', 'mpeg4', silent);
    const door = await open(context, { home });
    const { page } = door;
    const app = 'app' in door ? (door.app as ElectronApplication) : undefined;
    const look = (state: string) => (name === 'Chromium' ? review(page, state) : undefined);

    await button(page.getByRole('main'), 'Import a file').waitFor();
    await drag(page, 'dragEnter', [silent]);
    await page.getByText('Drop to import').waitFor();
    await look('drop');
    await drag(page, 'drop', [silent]);
    await page.getByText('Slides.mp4 has no audio track').waitFor();
    await button(page, 'Close message').click();

    const chooser = page.waitForEvent('filechooser');
    await button(page.getByRole('navigation'), 'Import a file').click();
    await (await chooser).setFiles(call);
    await page.getByRole('heading', { name: 'Vendor call' }).waitFor();
    await button(page, 'Play').waitFor();
    const meeting = onlyMeeting(home);
    await eventually(() =>
      readdirSync(join(home, 'meetings', meeting.id)).filter((file) => file.startsWith('file')),
    ).toEqual(['file.opus']);

    const line = meeting.segments.find(({ start, words }) => start > 8 && words.length > 5)!;
    const word = line.words
      .slice(2)
      .find(
        ({ text }) => text.length > 4 && meeting.segments.find((each) => each.text.includes(text)) === line,
      )!;
    const lit = await watchLitWords(page);
    await page.getByLabel('Speed').selectOption('0.75');
    await clickWord(page, word.text);
    await eventually(() => position(page)).toBeGreaterThan(word.end);
    expect((await lit())[0]).toBe(word.text);
    await look('playing');
    await page.keyboard.press('Space');
    await button(page, 'Play').waitFor();
    await page.getByLabel('Speed').selectOption('2');

    const action = meeting.facts.find(({ kind }) => kind === 'action')!;
    const quoted = meeting.segments.find(({ id }) => id === action.evidence[0]!.segment)!;
    await page.locator('.fact-summary', { hasText: action.text }).click();
    await eventually(
      async () =>
        (await button(page, 'Play').isVisible()) && Math.abs((await position(page)) - quoted.end) < 2,
    ).toBe(true);

    const row = page.locator('.line', { has: page.locator(`[data-segment="${quoted.id}"]`) });
    await row.hover();
    await button(row, 'Correct this line').click();
    await page.getByLabel('Corrected line').fill("I'll send the contract to Siobhan by Friday.");
    await page.getByLabel('Corrected line').press('Enter');
    await button(page, 'Add to vocabulary').click();
    await eventually(() => factsOf(page, 'Actions').textContent()).toContain('contract to Siobhan');
    await eventually(() => readFileSync(join(home, 'settings.json'), 'utf8')).toContain('Siobhan');

    await button(page, 'Rename').click();
    await page.keyboard.type('Zoë <&> vendor');
    await look('renaming');
    await page.keyboard.press('Enter');
    await link(page, /Zoë <&> vendor/).waitFor();
    await button(page, 'Notes').click();
    await page.getByLabel('Your notes').fill('Ask about <b>prices</b>\n  =2+2');
    await eventually(() => onlyMeeting(home).typedNotes).toBe('Ask about <b>prices</b>\n  =2+2');
    await button(page, 'Export').click();
    await look('export');
    await button(page, 'Copy the notes').click();
    await page.getByText('The notes are copied').waitFor();
    const pasted = page.evaluate(
      () =>
        new Promise((resolve) =>
          document.addEventListener(
            'paste',
            (event) => (event.preventDefault(), resolve(event.clipboardData!.getData('text/html'))),
          ),
        ),
    );
    await page.getByLabel('Your notes').press('ControlOrMeta+v');
    expect(await pasted).toMatch(/Zoë &lt;&amp;&gt; vendor<\/h1>.*&lt;b&gt;prices.*<li/);
    expect((await mammoth.extractRawText({ buffer: await exported(page, app, /^Word/) })).value).toContain(
      'Ask about <b>prices</b>',
    );
    expect((await extractText(new Uint8Array(await exported(page, app, /^PDF/)))).text[0]).toContain(
      'contract to Siobhan',
    );

    await button(page, 'Delete meeting').click();
    await page.getByText('No meetings yet.').waitFor();
    await look('deleted');
    await button(page, 'Undo').click();
    await page.getByRole('heading', { name: 'Zoë <&> vendor' }).waitFor();

    await link(page, 'Settings').click();
    await page.getByLabel('Keep audio').selectOption('0');
    await banner(page, 'This removes the audio of 1 meeting now').scrollIntoViewIfNeeded();
    await look('keep-audio');
    await button(page, 'Remove the audio').click();
    await eventually(() => existsSync(join(home, 'meetings', meeting.id, 'file.opus'))).toBe(false);
    // The rest is the same in both doors, but for the copy that a browser sends.
    if (app) return;

    const long = join(scratchFolder(), 'All hands.wav');
    ffmpeg('-stream_loop', '30', '-i', speechPath('meeting'), long);
    await drag(page, 'drop', [long]);
    await finals(page).first().waitFor();
    await look('importing');
    await button(banner(page, 'Importing All hands.wav'), 'Cancel').click();
    await eventually(() => readdirSync(join(home, 'meetings'))).toEqual([meeting.id]);
    await link(page, /All hands/).waitFor({ state: 'detached' });
    await eventually(() => readdirSync(join(home, 'uploads'))).toEqual([]);
  },
);

test('the last minutes of four hours play by keyboard, and the menu imports', async (context) => {
  const home = scratchFolder();
  const lines = Array.from({ length: 2880 }, (_, index) => `Item ${index}. ${PLANNING.lines[index % 8]}`);
  const facts = [100, 900, 2800].map((line) => ({
    id: `f${line}`,
    kind: 'decision' as const,
    text: `Decision ${line}`,
    line,
    quote: `Item ${line}`,
  }));
  const id = storeMeeting(home, { title: 'All day', lines, facts });
  withStore(home, (store) => {
    store.claimMeeting(id);
    store.journal(id, 'microphone').append(tone(440, 1));
  });
  truncateSync(join(home, 'meetings', id, 'microphone.pcm'), 4 * 3600 * 32_000);
  // Holding this lock keeps the window from compressing four hours beside the test.
  const lock = tryLock(join(home, 'meetings', id, 'compress.lock'))!;
  context.onTestFinished(() => lock.release());
  const { app, page } = await openElectron(context, { home });
  await link(page, /All day/).click();

  await page.getByLabel('Position').press('End');
  await page.keyboard.press('PageDown');
  await page.keyboard.press('ArrowLeft');
  expect(await position(page)).toBe(14_400 - 65);
  await page.keyboard.press('Space');
  await page
    .locator('.line', { hasText: /Item 28[67]\d\./ })
    .locator('.heard')
    .waitFor();
  await review(page, 'four-hours');
  await button(page, 'Pause').click();

  await page.locator('.fact-marks [title="Decision: Decision 900"]').click();
  await eventually(() => position(page)).toSatisfy((time: number) => time > 4500.2 && time < 4505);
  await page.locator('[data-segment="line-900"]').waitFor();
  await page.locator('.transcript-lines').press('ArrowDown');
  await page.keyboard.press('e');
  await page.keyboard.type(' Really.');
  await review(page, 'correcting');
  await page.getByLabel('Corrected line').press('Escape');
  await page.getByLabel('Corrected line').waitFor({ state: 'detached' });
  expect(onlyMeeting(home).segments.some(({ edited }) => edited)).toBe(false);

  const transcript = join(scratchFolder(), 'Standup.txt');
  writeFileSync(transcript, 'Zoë: Good morning.');
  await app.evaluate((_, path) => {
    const { dialog, Menu } = process.mainModule!.require('electron');
    dialog.showOpenDialog = async () => ({ filePaths: [path] });
    Menu.getApplicationMenu().getMenuItemById('import').click();
  }, transcript);
  await page.getByRole('heading', { name: 'Standup' }).waitFor();
});
