// `npm start`: installs, builds, and opens the window.
import './prepare.mjs';

process.argv.splice(2, 0, 'open', '--');
await import(new URL('../dist/cli.js', import.meta.url).href);
