import type { Channel } from '../contract/meeting';
import type { Span } from './sentences';

/** A line and its voice: an id within its channel, or undefined where that is in doubt. */
export interface VoicedLine extends Span {
  channel: Channel;
  voice: number | undefined;
}

/** The user called whoever spoke here by this name. The spans of one `naming` were named together. */
export interface NamedSpan extends Span {
  channel: Channel;
  name: string;
  naming: number;
}

/** The key with the greatest sum. */
export function mostOf<Key>(amounts: Iterable<[Key, number]>): Key | undefined {
  const sums = new Map<Key, number>();
  for (const [key, amount] of amounts) sums.set(key, (sums.get(key) ?? 0) + amount);
  return [...sums].sort((a, b) => b[1] - a[1])[0]?.[0];
}

/** For each line, the named span that covers most of it. Both lists are in time order. */
function coveringSpans(lines: Span[], spans: NamedSpan[]): (NamedSpan | undefined)[] {
  let first = 0;
  return lines.map(({ start, end }) => {
    while (first < spans.length && spans[first]!.end < start) first++;
    const overlaps: [NamedSpan, number][] = [];
    for (let at = first; at < spans.length && spans[at]!.start <= end; at++)
      overlaps.push([spans[at]!, Math.min(end, spans[at]!.end) - Math.max(start, spans[at]!.start)]);
    return mostOf(overlaps.filter(([, seconds]) => seconds >= (end - start) / 3));
  });
}

function nameChannel(
  lines: VoicedLine[],
  spans: NamedSpan[],
  side: string | null,
  taken: Set<string>,
): (string | null)[] {
  const covering = coveringSpans(lines, spans);
  const heard = lines.flatMap(({ voice, start, end }, index) =>
    voice === undefined ? [] : { voice, seconds: end - start, span: covering[index] },
  );
  // A name that was given before two voices were told apart goes to the one that it mostly meant.
  const meant = new Map(
    [...new Set(spans.map(({ naming }) => naming))].map((naming) => [
      naming,
      mostOf(
        heard.filter(({ span }) => span?.naming === naming).map(({ voice, seconds }) => [voice, seconds]),
      ),
    ]),
  );
  const voices = [...new Set(heard.map(({ voice }) => voice))];
  const you = side === 'You' ? mostOf(heard.map(({ voice, seconds }) => [voice, seconds])) : undefined;
  const numbered = (number: number): string => {
    const name = `${side === 'Them' ? side : 'Speaker'} ${number}`;
    return taken.has(name) ? numbered(number + 1) : (taken.add(name), name);
  };
  const names = new Map(
    voices.map((id) => {
      const own = heard.filter(({ voice, span }) => voice === id && span && meant.get(span.naming) === id);
      const given = mostOf(own.map(({ span, seconds }) => [span!.name, seconds]));
      const others = voices.filter((other) => other !== you);
      const number = others.indexOf(id) + (you === undefined ? 1 : 2);
      return [id, given ?? (voices.length === 1 || id === you ? side : numbered(number))];
    }),
  );
  return lines.map(({ voice }, index) => {
    const span = covering[index];
    if (span && (voice === undefined || meant.get(span.naming) === voice)) return span.name;
    // A doubtful line from the far side is still theirs. One at a shared microphone need not be yours.
    if (voice === undefined) return side === 'You' && voices.length > 1 ? null : side;
    return names.get(voice)!;
  });
}

/**
 * Each line's speaker. In a call the channels are "You" and "Them". A channel's voices are numbered only when it
 * has several. The user's names are tied to times, so they outlast new clusters and a new transcript.
 */
export function nameLines(lines: VoicedLine[], spans: NamedSpan[], isCall: boolean): (string | null)[] {
  const names = new Map<VoicedLine, string | null>();
  const taken = new Set(spans.map(({ name }) => name));
  for (const channel of new Set(lines.map((line) => line.channel))) {
    const own = <Item extends Span & { channel: Channel }>(items: Item[]): Item[] =>
      items.filter((item) => item.channel === channel).sort((a, b) => a.start - b.start);
    const side = !isCall ? null : channel === 'system' ? 'Them' : 'You';
    const ordered = own(lines);
    nameChannel(ordered, own(spans), side, taken).forEach((name, index) => names.set(ordered[index]!, name));
  }
  return lines.map((line) => names.get(line)!);
}
