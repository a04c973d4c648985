import { json } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { startServer } from '../support/hub';
import { startKeyStore } from '../support/key-store';
import { scratchFolder } from '../support/scratch';
import { openElectron } from './support/doors';
import { PLANNING, storeMeeting } from './support/meetings';
import { banner, button, factsOf, link, review } from './support/page';

test("a language model server's failure is explained, and its notes link to their evidence", async (context) => {
  let isDown = true;
  const keyStore = await startKeyStore(context);
  const { url } = await startServer(async (request, response) => {
    if (request.headers.authorization !== 'Bearer sk-test') return void response.writeHead(401).end();
    if (request.url === '/v1/models') return void response.end(JSON.stringify({ data: [{ id: 'small' }] }));
    if (isDown) return void response.writeHead(500).end(JSON.stringify({ error: 'out of memory' }));
    const { messages } = (await json(request)) as { messages: { content: string }[] };
    const notes = {
      title: 'Spring catalogue',
      summary: [{ facts: [1], text: 'The catalogue goes on recycled paper.' }],
    };
    const content = JSON.stringify(messages[1]!.content.startsWith('{"facts"') ? notes : { facts: [] });
    response.end(JSON.stringify({ choices: [{ message: { content } }] }));
  });
  const home = scratchFolder();
  storeMeeting(home, PLANNING);
  const { page } = await openElectron(context, { home, env: keyStore.env });
  await link(page, 'Settings').click();
  await page.getByLabel('Use a language model').selectOption('embedded');
  await button(page, /^Download it \([\d.]+ GB\)$/).waitFor();
  await page.getByLabel('Use a language model').selectOption('server');
  await page.getByLabel('Server address').fill(url);
  await page.getByLabel('Server address').press('Enter');
  await banner(page, 'refused the key').waitFor();
  await page.getByLabel('API key').fill('sk-test');
  await page.getByLabel('API key').press('Enter');
  await page.getByText('Saved in the system’s key store.').waitFor();
  expect(await keyStore.count()).toBe(1);
  await banner(page, 'The language model is ready').scrollIntoViewIfNeeded();
  await review(page, 'language-model-settings');

  await link(page, /Spring catalogue/).click();
  await button(page, 'Notes').click();
  await button(page, 'Improve with the language model').click();
  expect(await banner(page, 'The language model failed').textContent()).toContain('out of memory');
  await button(page, /^Facts/).click();
  await factsOf(page, 'Decisions').waitFor();
  await review(page, 'language-model-failed');

  isDown = false;
  await button(page, 'Notes').click();
  await button(page, 'Improve with the language model').click();
  await button(page, /The catalogue goes on recycled paper/).click();
  expect(await page.locator('mark').textContent()).toBe('print it on recycled paper');
  await page.getByText('Written by the language model').waitFor();
  expect(await page.locator('.banner, .notice').count()).toBe(0);
});
