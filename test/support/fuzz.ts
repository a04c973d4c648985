import fc from 'fast-check';

const TIMES = Number(process.env.EARMARK_FUZZ) || 1;

/** A fixed seed. EARMARK_FUZZ=100 makes a hundred times the runs, from a new seed that a failure prints. */
export const runs = (count: number) => ({ numRuns: count * TIMES, ...(TIMES === 1 && { seed: 8 }) });

/** What happens to files: cut, overwritten, zeroed, or with a part lost or repeated. Half of it hits the header. */
export function mangled(original: Uint8Array, headerBytes = original.length): fc.Arbitrary<Buffer> {
  const edit = fc.record({
    kind: fc.constantFrom('byte', 'byte', 'byte', 'ones', 'zeros', 'cut', 'lose', 'repeat'),
    at: fc.oneof(fc.nat(headerBytes), fc.nat(original.length)),
    value: fc.nat(255),
  });
  return fc.array(edit, { minLength: 1, maxLength: 4 }).map((edits) =>
    edits.reduce<Buffer>((bytes, { kind, at: wanted, value }) => {
      const at = Math.min(wanted, bytes.length);
      const upTo = (count: number) => Math.min(at + count, bytes.length);
      if (kind === 'byte') return bytes.fill(value, at, upTo(1));
      if (kind === 'ones') return bytes.fill(255, at, upTo(4));
      if (kind === 'zeros') return bytes.fill(0, at, upTo(value));
      if (kind === 'cut') return bytes.subarray(0, at);
      const from = kind === 'lose' ? at + value : Math.max(0, at - value);
      return Buffer.concat([bytes.subarray(0, at), bytes.subarray(from)]);
    }, Buffer.from(original)),
  );
}

const ODD = [-1, 0, 0.5, 1e9, 1e308, '', '\0', '..', 'constructor', '__proto__', '\ud800', null, [], {}];

/** A valid JSON value with one part, at any depth, replaced or left out. */
export function altered(value: unknown): fc.Arbitrary<unknown> {
  const other = fc.oneof(fc.constantFrom<unknown>(...ODD), fc.jsonValue({ maxDepth: 2 }));
  const entries = typeof value === 'object' && value !== null ? Object.entries(value) : [];
  const inside = entries.map(([key, part]) =>
    fc.option(altered(part), { nil: undefined }).map((next) => {
      const copy = Array.isArray(value) ? [...value] : { ...(value as object) };
      return Object.assign(copy, { [key]: next });
    }),
  );
  return fc.oneof(other, ...inside, ...inside);
}

/** The result, or undefined after an error whose message matches. Any other error fails the test. */
export async function orRefused<Result>(work: () => Result | Promise<Result>, refusal: RegExp) {
  try {
    return await work();
  } catch (error) {
    if (refusal.test((error as Error).message)) return undefined;
    throw error;
  }
}
