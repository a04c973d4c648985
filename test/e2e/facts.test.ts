import { expect, test } from 'vitest';
import { scratchFolder } from '../support/scratch';
import { openBrowser } from './support/doors';
import { PLANNING, storeMeeting, withStore } from './support/meetings';
import { button, eventually, factsOf, finals, link, review } from './support/page';

test('facts are grouped, shown beside what they replaced, ticked, edited, dismissed and made', async (context) => {
  const home = scratchFolder();
  const id = storeMeeting(home, PLANNING);
  const stored = () => withStore(home, (store) => store.getMeeting(id).facts);
  const storedFact = (factId: string) => stored().find((fact) => fact.id === factId);
  const { page } = await openBrowser(context, { home });
  await link(page, /Spring catalogue/).click();

  const actions = factsOf(page, 'Actions');
  expect(await actions.getByRole('listitem').textContent()).toMatch(
    /Mar 13.*to the printer.*Mar 11.*Changed later/,
  );
  await button(actions, /Mar 13/).click();
  expect(await page.locator('mark').textContent()).toBe('Imani will send the proofs on Thursday');

  await button(actions, 'Edit').click();
  await page.getByLabel('Wording').fill('Send the final proofs');
  await page.getByLabel('Owner').fill('Zoë');
  await page.getByLabel('Due').fill('2031-03-14');
  await review(page, 'editing-a-fact');
  await button(page, 'Save').click();
  await actions.getByRole('checkbox', { name: 'Done: Send the final proofs' }).click();
  await eventually(() => storedFact('thursday')).toMatchObject({
    owner: 'Zoë',
    due: '2031-03-14',
    status: 'done',
    edited: true,
  });

  await button(page, /recycled paper/).click();
  await button(page, 'Dismiss').click();
  await factsOf(page, 'Decisions').waitFor({ state: 'detached' });
  expect(storedFact('paper')?.status).toBe('dismissed');
  await review(page, 'dismissed');
  await button(page, 'Undo').click();
  await factsOf(page, 'Decisions').waitFor();

  // A drag from the middle of one line to the middle of the next.
  await finals(page).evaluateAll((lines) => {
    const textOf = (index: number) => lines[index]!.firstChild!.firstChild!;
    getSelection()!.setBaseAndExtent(textOf(5), 'Hold on, '.length, textOf(6), 'Actually'.length);
  });
  await button(page, 'Statement').click();
  await factsOf(page, 'Statements').getByText('Added by you').waitFor();
  expect(stored().find(({ source }) => source === 'user')?.evidence).toEqual([
    { segment: 'line-5', quote: 'the photographs will not be ready by then.' },
    { segment: 'line-6', quote: 'Actually' },
  ]);

  await button(page, 'Notes').click();
  await button(page.getByRole('region', { name: 'Notes' }), /recycled paper/).click();
  expect(await page.locator('mark').textContent()).toBe('print it on recycled paper');
  await review(page, 'notes');
});

test('open actions gather from all meetings, lead to their words, and leave when ticked', async (context) => {
  const home = scratchFolder();
  storeMeeting(home, PLANNING);
  storeMeeting(home, {
    title: 'Office move',
    startedAt: '2020-05-04T09:00:00Z',
    lines: ["I'll book the van by Friday."],
    facts: [
      { id: 'van', kind: 'action', text: 'Book the van', due: '2020-05-08', line: 0, quote: 'book the van' },
    ],
  });
  const { page } = await openBrowser(context, { home });
  await link(page, 'Open actions').click();
  const rows = page.getByRole('main').getByRole('listitem');
  await eventually(() => rows.allTextContents()).toEqual([
    expect.stringMatching(/^Book the vanWas due.*Office move$/),
    expect.stringMatching(/^Send the proofsImani.*Spring catalogue planning$/),
  ]);
  await review(page, 'open-actions');

  await page.getByRole('checkbox', { name: 'Done: Book the van' }).click();
  await eventually(() => rows.count()).toBe(1);
  await link(page, /Send the proofs/).click();
  expect(await page.locator('mark').textContent()).toBe('Imani will send the proofs on Thursday');
});
