import { expect, test } from 'vitest';
import { scratchFolder } from '../support/scratch';
import { openElectron } from './support/doors';
import { PLANNING, storeMeeting } from './support/meetings';
import { button, eventually, review } from './support/page';

test('search lands on the line, by keyboard, in any meeting and at any width', async (context) => {
  const home = scratchFolder();
  const lines = Array.from({ length: 300 }, () => 'Yes, okay.');
  lines[200] = 'The <b>printer</b> in the café has jammed again.';
  lines[250] = 'صيانة الطابعة printer غدا في الصباح';
  storeMeeting(home, { title: 'Office matters', lines, startedAt: '2026-03-02T09:00:00.000Z' });
  storeMeeting(home, PLANNING);
  const { page } = await openElectron(context, { home });
  const results = page.getByRole('region', { name: 'Search results' });
  const lit = page.locator('.transcript mark');
  const isLitInView = () =>
    lit.evaluateAll((marks) =>
      marks
        .map((mark) => mark.getBoundingClientRect())
        .some(({ top, bottom }) => top > 0 && bottom < innerHeight),
    );

  await button(page, 'Record').waitFor();
  await page.keyboard.press('Control+k');
  await page.keyboard.type('printer');
  await eventually(() => results.locator('mark').count()).toBe(4);
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: PLANNING.title }).waitFor();
  for (const key of ['ArrowDown', 'ArrowDown', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
  await page.getByRole('heading', { name: 'Office matters' }).waitFor();
  await eventually(isLitInView).toBe(true);
  expect(await page.locator('.line', { has: page.locator('mark') }).textContent()).toContain(lines[200]);
  expect(await results.getByText('صيانة').evaluate((text) => getComputedStyle(text).textAlign)).toBe('start');
  await results.getByText('Similar in meaning').waitFor();
  await review(page, 'search');

  await page.getByRole('searchbox').fill('submarine');
  await results.getByText('Nothing found').waitFor();
  await review(page, 'search-empty');
  await page.getByRole('searchbox').press('Escape');
  await results.waitFor({ state: 'detached' });

  await page.setViewportSize({ width: 420, height: 760 });
  await button(page, 'Meetings and settings').waitFor();
  await page.keyboard.press('Control+k');
  await page.keyboard.type('pictures are late');
  await results.getByRole('link', { name: /photographs/ }).waitFor();
  await review(page, 'search-drawer');
  await page.keyboard.press('Enter');
  await eventually(() => lit.allTextContents()).toEqual([PLANNING.lines[5]]);
  expect(await page.getByRole('dialog').count()).toBe(0);
});
