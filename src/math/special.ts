export const HALF_LOG_TWO_PI: number = 0.5 * Math.log(2 * Math.PI);

/** ln Γ(x) less Stirling's approximation, for x of 10 or more. */
export function stirlingError(x: number): number {
  const r = 1 / (x * x);
  return (1 / 12 - (1 / 360 - (1 / 1260 - (1 / 1680 - (1 / 1188 - (691 / 360360) * r) * r) * r) * r) * r) / x;
}

/** ln Γ(x) for positive x. */
export function logGamma(x: number): number {
  let shifted = x;
  let product = 1;
  while (shifted < 10) product *= shifted++;
  return (
    (shifted - 0.5) * Math.log(shifted) -
    shifted +
    HALF_LOG_TWO_PI +
    stirlingError(shifted) -
    Math.log(product)
  );
}

/** The point between `low` and `high` where `holds` turns from false to true, to the last bit. */
export function bisect(low: number, high: number, holds: (x: number) => boolean): number {
  for (let step = 0; step < 200; step++) {
    const middle = 0.5 * (low + high);
    if (middle <= low || middle >= high) break;
    if (holds(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** The first position from `start` up to `end` at which rising values exceed `value`, or `end`. */
export function firstAbove(values: ArrayLike<number>, start: number, end: number, value: number): number {
  let low = start;
  for (let high = end; low < high;) {
    const middle = (low + high) >>> 1;
    if (values[middle] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}

/**
 * The root of a rising function between `low` and `high`, to within 1e-13. Secant steps make it quick where the function
 * is nearly straight, and a step that would leave the bracket, or come after too many, halves it instead.
 */
export function rootOfRising(f: (x: number) => number, low: number, high: number, guess: number): number {
  let [x, value, slope] = [guess, f(guess), 1];
  for (let step = 0; value !== 0 && high - low > 1e-13; step++) {
    if (value < 0) low = x;
    else high = x;
    const aim = x - value / slope;
    if (step > 0 && Number.isFinite(slope) && Math.abs(aim - x) < 1e-13) return aim;
    const next = step < 20 && aim > low && aim < high ? aim : (low + high) / 2;
    const nextValue = f(next);
    [x, value, slope] = [next, nextValue, (nextValue - value) / (next - x)];
  }
  return x;
}
