/** Sets of replicates, as runs of consecutive numbers. */

/** From `first` up to but not including `end`, counted from 0. */
export type Span = readonly [first: number, end: number];

export function sizeOf(spans: readonly Span[]): number {
  return spans.reduce((total, [first, end]) => total + end - first, 0);
}

/** In order, with those that touch or overlap joined. */
export function joined(spans: readonly Span[]): Span[] {
  const result: [number, number][] = [];
  for (const [first, end] of spans.toSorted(([a], [b]) => a - b)) {
    const last = result.at(-1);
    if (last && first <= last[1]) last[1] = Math.max(last[1], end);
    else result.push([first, end]);
  }
  return result;
}

export function without(spans: readonly Span[], others: readonly Span[]): Span[] {
  const gaps = joined(others);
  const result: Span[] = [];
  let at = 0;
  for (const [start, end] of joined(spans)) {
    for (let first = start; first < end;) {
      while (at < gaps.length && gaps[at][1] <= first) at++;
      const [gapFirst, gapEnd] = gaps.at(at) ?? [end, end];
      if (gapFirst > first) result.push([first, Math.min(gapFirst, end)]);
      first = gapEnd;
    }
  }
  return result;
}
