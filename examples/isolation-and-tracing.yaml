# After a 2020 essay on epidemics on random graphs; docs/studies.md says where it differs.
# For the reading in which incubating people transmit and degrees have no cap, add
#   --set incubating_infectiousness=1 --set max_degree=9999
version: 1
title: Isolation and contact tracing among super-spreaders

parameters:
  p_infect: 0.2
  p_isolate: 0.1
  isolation_growth: 0
  p_trace: 0
  incubating_infectiousness: 0
  max_degree: 100

model:
  compartments: [S, E, I, R]
  transitions:
    infection:
      from: S
      to: E
      by: {E: incubating_infectiousness, I: 1}
      daily_probability: p_infect
    onset: {from: E, to: I, after: 5}
    recovery: {from: I, to: R, after: 14}

population:
  type: network
  size: 10000
  graph:
    type: configuration
    degree: {distribution: zeta, exponent: 1.5, transform: ceil(sqrt(x)) + 1, max: max_degree}

initial: {E: 1}

interventions:
  isolation: {type: isolate, who: I, daily_probability: p_isolate + isolation_growth * t}
  tracing: {type: trace, probability: p_trace, start: 40}

run: {engine: binomial, days: 365, replicates: 1000, seed: 1}

variants:
  baseline: {}
  less_infectious: {p_infect: 0.15}
  less_infectious_more_isolation: {p_infect: 0.15, p_isolate: 0.15}
  double_isolation: {p_isolate: 0.2}
  more_isolation: {p_isolate: 0.15}
  growing_isolation: {p_isolate: 0.05, isolation_growth: 0.001889}
  tracing: {p_isolate: 0.05, isolation_growth: 0.001889, p_trace: 0.8}

metrics:
  contained: {value: final(S) >= 0.99 * N, label: Outbreak contained}
  never_infected: {value: final(S) / N, when: final(S) < 0.99 * N, label: Never infected if it takes off, unit: share}
  peak_active: {value: peak(E + I), when: final(S) < 0.99 * N, label: Peak of active cases}
  duration: {value: first_day(E + I == 0), when: final(S) < 0.99 * N, unit: days}
