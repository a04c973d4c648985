// Prints a meeting's lines and facts as they come: `node live-facts.mjs [FILE]`. Ctrl-C stops it.
import { openEarmark } from 'earmark';

const stop = new AbortController();
process.once('SIGINT', () => stop.abort());

const earmark = openEarmark({ language: 'en' });
try {
  for await (const event of earmark.listen({ input: process.argv[2], signal: stop.signal })) {
    if (event.type === 'segment' && event.final) console.log(event.segment.text);
    if (event.type === 'fact') console.log(`  ${event.fact.kind}: ${event.fact.text}`);
    if (event.type === 'warning' || event.type === 'error') console.error(event.message);
  }
} finally {
  await earmark.close();
}
