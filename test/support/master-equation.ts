/** Kolmogorov's forward equation, solved with nothing from src/, as an oracle for stochastic engines. */

export type State = readonly number[];

/** A way out of a state, with its rate. Rates may jump on whole and half days only. */
export type Move = [to: State, rate: (time: number) => number];

export type Law = { state: State; chance: number }[];

/** The chance of every reachable state at each of the rising `times`, by classical Runge-Kutta. */
export function solve(
  start: State,
  movesOf: (state: State) => Move[],
  times: number[],
  step = 1 / 64,
): Law[] {
  const states = [start];
  const numbers = new Map([[start.join(), 0]]);
  const flows: { from: number; to: number; rate: Move[1] }[] = [];
  for (let from = 0; from < states.length; from++) {
    for (const [state, rate] of movesOf(states[from])) {
      if (!numbers.has(state.join())) numbers.set(state.join(), states.push(state) - 1);
      flows.push({ from, to: numbers.get(state.join())!, rate });
    }
  }
  const slope = (time: number, chances: Float64Array): Float64Array => {
    const change = new Float64Array(chances.length);
    for (const { from, to, rate } of flows) {
      const flow = chances[from] * rate(time);
      change[from] -= flow;
      change[to] += flow;
    }
    return change;
  };
  let chances = Float64Array.from(states, (_, i) => Number(i === 0));
  const ahead = (change: Float64Array, by: number) => chances.map((chance, i) => chance + by * change[i]);
  let time = 0;
  return times.map((until) => {
    for (; time < until; time += step) {
      const a = slope(time + 1e-12, chances);
      const b = slope(time + step / 2, ahead(a, step / 2));
      const c = slope(time + step / 2, ahead(b, step / 2));
      const d = slope(time + step - 1e-12, ahead(c, step));
      chances = chances.map((chance, i) => chance + (step / 6) * (a[i] + 2 * b[i] + 2 * c[i] + d[i]));
    }
    return states.map((state, i) => ({ state, chance: chances[i] }));
  });
}

/** The distribution of some function of the state. */
export function marginal(law: Law, valueOf: (state: State) => number): Map<number, number> {
  const chances = new Map<number, number>();
  for (const { state, chance } of law)
    chances.set(valueOf(state), (chances.get(valueOf(state)) ?? 0) + chance);
  return chances;
}

export function meanAndVariance(chances: ReadonlyMap<number, number>): { mean: number; variance: number } {
  const expectation = (of: (value: number) => number) =>
    [...chances].reduce((sum, [value, chance]) => sum + of(value) * chance, 0);
  const mean = expectation((value) => value);
  return { mean, variance: expectation((value) => (value - mean) ** 2) };
}
