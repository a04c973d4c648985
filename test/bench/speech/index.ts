// npm run bench -- [PART...] [--model ID]... [--compute auto|cpu|gpu] [--minutes N] [--every N] [--no-peers]
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { defaultThreads } from '../../../models/onnx/session';
import { prepare, type Setup } from './earmark';
import { accuracy, longFile, scaling, shortClips } from './files';
import { live } from './live';
import { switching } from './switching';
import { windows } from './windows';

const PARTS: Record<string, (setup: Setup) => Promise<void>> = {
  clips: shortClips,
  long: longFile,
  live,
  accuracy,
  scaling,
  windows,
  switching,
};

async function main() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      model: { type: 'string', multiple: true, default: ['whisper-base'] },
      compute: { type: 'string', default: 'cpu' },
      set: { type: 'string', default: 'read' },
      minutes: { type: 'string' },
      every: { type: 'string', default: '1' },
      'no-peers': { type: 'boolean', default: false },
    },
  });
  const unknown = positionals.find((part) => !PARTS[part]);
  if (unknown)
    throw new Error(`There is no part "${unknown}". The parts are ${Object.keys(PARTS).join(', ')}.`);
  console.log(`${cpus()[0]?.model}, ${defaultThreads()} threads, Node ${process.version}`);
  for (const model of values.model) {
    const minutes = values.minutes ? Number(values.minutes) : undefined;
    const setup = {
      model,
      compute: values.compute,
      set: values.set,
      minutes,
      every: Number(values.every),
      peers: !values['no-peers'],
    };
    await prepare(setup);
    for (const part of positionals.length > 0 ? positionals : ['clips', 'long', 'live'])
      await PARTS[part]!(setup);
  }
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exit(1);
});
