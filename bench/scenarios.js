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
