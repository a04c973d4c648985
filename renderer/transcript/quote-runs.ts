export interface Run {
  text: string;
  /** `quoted` words prove some fact; `shown` words prove the one that the user picked. `heard` is playing. */
  mark: 'none' | 'quoted' | 'shown' | 'heard';
}

/** Cuts a line where its quotes start and end. Quotes may overlap, and the runs always join up to the line. */
export function quoteRuns(
  text: string,
  quoted: string[],
  shown: string[],
  heard?: { from: number; to: number },
): Run[] {
  const marks = Array.from({ length: text.length }, (): Run['mark'] => 'none');
  const paint = (quotes: string[], mark: Run['mark']): void => {
    for (const quote of quotes) {
      const start = text.indexOf(quote);
      if (start >= 0) marks.fill(mark, start, start + quote.length);
    }
  };
  paint(quoted, 'quoted');
  paint(shown, 'shown');
  if (heard) marks.fill('heard', heard.from, heard.to);

  const runs: Run[] = [];
  for (const [index, mark] of marks.entries()) {
    const last = runs.at(-1);
    if (last?.mark === mark) last.text += text.charAt(index);
    else runs.push({ text: text.charAt(index), mark });
  }
  return runs;
}
