/** The values that a slider stops at, chosen from a setting's name and its value. */

const SHARE =
  /^(p_.*|.*probability|.*share|factor|sensitivity|specificity|adherence|rewiring|time_away|step)$/;
const COUNT = /^(size|replicates|people)$/;
const WHOLE =
  /^(days|seed|rows|columns|count|coarsen|cells|bridges|degree|delay|start|end|duration|per_day|household_size)$/;
const DAY = /^(start|end|duration)$/;
const POSITIVE = /^(days|.*_days|gamma|rows|columns|coarsen|step|household_size|sd|k)$/;
const STOPS = 200;

/** Whether a name is usually that of a share or a probability. */
export function isShare(name: string): boolean {
  return SHARE.test(name);
}

/** The number that a value plainly is: 2.5, "1/7" or "10%". Undefined for a formula, a date or a name. */
export function plainNumber(value: unknown): number | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? value : undefined;
  const match =
    typeof value === 'string' ? /^(\d*\.?\d+)\s*(?:\/\s*(\d*\.?\d+)|%)?$/.exec(value.trim()) : null;
  const number = match ? Number(match[1]) / Number(match[2] ?? 1) : NaN;
  return Number.isFinite(number) ? number : undefined;
}

function roundedUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 2, 5].find((factor) => factor * power >= value * (1 - 1e-9)) ?? 10);
}

function evenly(least: number, greatest: number, step: number): number[] {
  const count = Math.floor((greatest - least) / step + 1e-9);
  return Array.from({ length: count + 1 }, (_, i) => Number((least + i * step).toPrecision(10)));
}

/** In rising order, and reaching `value`. `days` is the length of the run. */
export function stopsFor(name: string, value: number, days = 100): number[] {
  if (COUNT.test(name) && value >= 1) {
    const top = Math.max(name === 'replicates' ? 1e4 : 1e6, 10 * value);
    const ladder = Array.from({ length: 13 }, (_, power) =>
      [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8].map((factor) => Math.round(factor * 10 ** power)),
    ).flat();
    return [...new Set(ladder)].filter(
      (stop) => stop <= top && (name !== 'size' || stop >= Math.min(value, 20)),
    );
  }
  const size = Math.abs(value);
  const isWhole = Number.isInteger(value) && (WHOLE.test(name) || size >= 10);
  let top = size > 0 ? roundedUp(2.5 * size) : 1;
  if (isWhole) top = Math.max(top, 20);
  if (DAY.test(name)) top = Math.max(days, size);
  if (SHARE.test(name) && size <= 1) top = size > 0 && size < 0.02 ? top : 1;
  if (name === '%') top = Math.min(100, top);
  const step = isWhole || DAY.test(name) ? Math.max(1, roundedUp(top / 2 / STOPS)) : roundedUp(top / STOPS);
  const stops = evenly(value < 0 ? -top : 0, top, step);
  return value > 0 && POSITIVE.test(name) ? stops.slice(1) : stops;
}

export function nearestStop(stops: readonly number[], value: number): number {
  return stops.reduce(
    (best, stop, i) => (Math.abs(stop - value) < Math.abs(stops[best] - value) ? i : best),
    0,
  );
}
