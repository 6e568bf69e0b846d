$schema: scenario.schema.json
version: 1
title: Parameters, transitions and metrics
parameters:
  beta: { steps: { 2020-03-01: 0.5, 2020-03-04: 0.2 } }
  season: { file: season.csv, column: factor }
  luck: { distribution: uniform, min: 0.9, max: 1.1, every: day }
  fatal: { distribution: beta, a: 2, b: 98, every: replicate }
model:
  compartments: [S, E, I, R, D]
  dead: [D]
  transitions:
    infection: { from: S, to: E, by: { E: 0.5, I: 1 }, rate: beta * season * luck }
    onset: { from: E, to: I, after: { distribution: gamma, mean: 4, sd: 2 }, stages: 3 }
    outcome: { from: I, to: { R: 1 - fatal, D: fatal }, daily_probability: 0.2 }
    birth: { to: S, rate: 1 }
    leaving: { from: R, rate: 0.001 }
population: { type: mixed, size: 1000, contacts: 2 }
initial: { I: 10, R: 10% }
interventions:
  masks: { type: scale, transition: infection, factor: 0.5, when: I > 12, until: I < 5, once: true }
  closure: { type: scale, transition: [infection], factor: 0.8, start: 1, duration: 2 }
  vaccines: { type: move, from: S, to: R, per_day: 5, start: 2020-03-02, end: 4 }
  visitors: { type: move, from: S, to: I, count: 2, start: 3 }
run: { engine: exact, days: 5, replicates: 2, seed: 3, start: 2020-03-01, horizons: [2, 5] }
metrics:
  highest: peak(I)
  highest_on: { value: peak_day(I), when: total(infection) > 0 }
  others: final(R) + at(I, 2) + first_day(I > 0)
variants:
  exact: {}
  binomial: { run.engine: binomial, run.step: 0.25 }
  euler: { run.engine: euler, run.step: 0.25 }
  ode: { run.engine: ode, run.tolerance: 1.0e-7 }
  normal: { parameters.luck: { distribution: normal, mean: 1, sd: 0.01 } }
  lognormal: { parameters.luck: { distribution: lognormal, mean: 1, sd: 0.1 } }
  gamma: { parameters.luck: { distribution: gamma, mean: 1, sd: 0.1 } }
  weibull: { parameters.luck: { distribution: weibull, mean: 1, sd: 0.1 } }
  exponential: { parameters.luck: { distribution: exponential, mean: 1 } }
  poisson: { parameters.luck: { distribution: poisson, mean: 1 } }
  negative_binomial: { parameters.luck: { distribution: negative_binomial, mean: 1, k: 2 } }
  zeta: { parameters.luck: { distribution: zeta, exponent: 3, cutoff: 5 } }
