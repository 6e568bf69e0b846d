/** Markov SIR on a random graph, at the rates that other simulators have been timed on. */
export function sirOn(size, degree, fixed = true) {
  return {
    parameters: { beta: 0.04, gamma: 0.04 },
    model: 'sir',
    population: { type: 'network', size, graph: { type: 'erdos_renyi', mean_degree: degree, fixed } },
    initial: { I: 50 },
    run: { days: 600 },
    metrics: { check: 'N - final(S)', peak: 'peak(I)', peak_day: 'peak_day(I)' },
  };
}

/** SEIR on a random graph, with stays of 5 days on average, and the metric that shows its size. */
export function seirOn(size, stay, more = {}) {
  const transitions = {
    infection: { from: 'S', to: 'E', by: 'I', rate: 0.1 },
    onset: { from: 'E', to: 'I', ...stay },
    recovery: { from: 'I', to: 'R', ...stay },
  };
  return {
    ...sirOn(size, 10),
    parameters: {},
    model: { compartments: ['S', 'E', 'I', 'R'], transitions },
    run: { days: 300 },
    metrics: { check: 'N - final(S)' },
    ...more,
  };
}

export const GAMMA_STAY = { after: { distribution: 'gamma', mean: 5, sd: 2 } };
