// Holds the window back until Playwright is attached, which otherwise can miss the page's first navigation and wait
// for ever. Playwright's own loader does the same, but also sets Chromium switches that users do not have.
const { app } = require('electron');

process.argv.splice(process.argv.indexOf('-r'), 2);
const attached = new Promise((resolve) => Object.assign(globalThis, { __playwright_run: resolve }));
const ready = app.whenReady();
app.whenReady = () => attached.then(() => ready);
