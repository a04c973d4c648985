// Times the window in Electron: npx vitest run test/bench/window
import { expect, test } from 'vitest';
import { FACT_KINDS } from '../../../electron/contract/facts';
import { IPC_CHANNELS } from '../../../electron/contract/messages';
import { openElectron } from '../../e2e/support/doors';
import { PLANNING, storeMeeting } from '../../e2e/support/meetings';
import { finals, link } from '../../e2e/support/page';
import { scratchFolder } from '../../support/scratch';

const LINES_AN_HOUR = 720;
const LINES_A_FACT = 5;
const EVENTS = 60;
const FRAMES = 400;

const percentile = (values: number[], share: number) =>
  Math.round(values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))]!);

/** Runs in the page. Resolves with the time just after the frame that first shows the text. */
function paintOf(text: string): Promise<number> {
  return new Promise((resolve) => {
    const check = () => {
      if (document.querySelector('.transcript')?.textContent.includes(text))
        setTimeout(() => resolve(Date.now()));
      else requestAnimationFrame(check);
    };
    requestAnimationFrame(check);
  });
}

/** Runs in the page. Scrolls at the pace of a fast wheel, and resolves with the time between frames. */
function scrollFrames(count: number): Promise<number[]> {
  const list = document.querySelector('.transcript-lines')!;
  const times: number[] = [];
  return new Promise((resolve) => {
    const step = (now: number) => {
      list.scrollBy(0, times.length < count / 2 ? -40 : 40);
      if (times.push(now) <= count) requestAnimationFrame(step);
      else resolve(times.slice(1).map((time, at) => time - times[at]!));
    };
    requestAnimationFrame(step);
  });
}

test.for([0.25, 4])('a meeting of %d hours', { timeout: 120_000 }, async (hours, context) => {
  const home = scratchFolder();
  const lines = Array.from(
    { length: hours * LINES_AN_HOUR },
    (_, index) => `Item ${index}. ${PLANNING.lines[index % 8]}`,
  );
  const facts = lines.flatMap((text, line) =>
    line % LINES_A_FACT
      ? []
      : [{ id: `fact-${line}`, kind: FACT_KINDS[(line / LINES_A_FACT) % 6]!, text, line, quote: text }],
  );
  const meeting = storeMeeting(home, { title: 'Long', lines, facts });
  const { app, page } = await openElectron(context, { home });
  await link(page, 'Settings').click();
  await page.getByText(/Now running on/).waitFor();

  const opened = page.evaluate(paintOf, 'Item 0.');
  const clickedAt = await link(page, /Long/).evaluate((anchor: HTMLElement) => (anchor.click(), Date.now()));
  const openMs = (await opened) - clickedAt;

  const paintMs: number[] = [];
  for (let index = 0; index < EVENTS; index++) {
    await page.locator('.transcript-lines').evaluate((list) => list.scrollTo(0, list.scrollHeight));
    await page.waitForTimeout(100 + (index % 17));
    const [start, text] = [hours * 3600 + index, `New line ${index}.`];
    const segment = {
      id: `new-${index}`,
      channel: 'microphone',
      speaker: null,
      start,
      end: start + 1,
      text,
      words: [],
    };
    const painted = page.evaluate(paintOf, text);
    // The call with which the main process passes on the engine's event.
    const sentAt = await app.evaluate(
      (_, [channel, event]) => {
        const now = Date.now();
        process.mainModule!.require('electron').webContents.getAllWebContents()[0].send(channel, event);
        return now;
      },
      [IPC_CHANNELS.event, { type: 'segment', meeting, final: true, segment }] as const,
    );
    paintMs.push((await painted) - sentAt);
  }
  expect(await finals(page).last().textContent()).toBe(`New line ${EVENTS - 1}.`);

  // Grey text five times a second, and a final with a fact each second.
  await app.evaluate(
    (_, [channel, id, from]) => {
      const [contents] = process.mainModule!.require('electron').webContents.getAllWebContents();
      let count = 0;
      setInterval(() => {
        const [line, final] = [Math.floor(count / 5), ++count % 5 === 0];
        const text = `Live line ${line} ${'goes on '.repeat(count % 5 || 5)}`;
        const segment = { id: `live-${line}`, start: from + line, end: from + line + 1, text, words: [] };
        contents.send(channel, { type: 'segment', meeting: id, final, segment });
        const fact = {
          id: segment.id,
          kind: 'action',
          text,
          status: 'open',
          evidence: [{ segment: segment.id, quote: text }],
        };
        if (final) contents.send(channel, { type: 'fact', meeting: id, fact });
      }, 200);
    },
    [IPC_CHANNELS.event, meeting, hours * 3600 + EVENTS] as const,
  );
  const frameMs = await page.evaluate(scrollFrames, FRAMES);
  console.log(
    `${lines.length} lines, ${facts.length} facts: opens in ${openMs} ms; ` +
      `a final is painted after ${percentile(paintMs, 0.5)} ms (median), ${percentile(paintMs, 0.95)} ms (95th percentile); ` +
      `scrolling frames take ${percentile(frameMs, 0.5)} ms (median), ${percentile(frameMs, 0.99)} ms (99th percentile), ` +
      `and ${frameMs.filter((ms) => ms > 25).length} of ${FRAMES} come late`,
  );
});
