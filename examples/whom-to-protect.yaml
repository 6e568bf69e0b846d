# The disease and graph of isolation-and-tracing.yaml. Try: epiloom optimize whom-to-protect.yaml
version: 1
title: Whom to vaccinate among super-spreaders

model:
  compartments: [S, E, I, R, V]
  transitions:
    infection: {from: S, to: E, by: I, daily_probability: 0.2}
    onset: {from: E, to: I, after: 5}
    recovery: {from: I, to: R, after: 14}

population:
  type: network
  size: 10000
  graph:
    type: configuration
    degree: {distribution: zeta, exponent: 1.5, transform: ceil(sqrt(x)) + 1, max: 100}
    seed: 1   # one graph for all replicates

initial:
  E: {nodes: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14]}

interventions:
  isolation: {type: isolate, who: I, daily_probability: 0.1}

run: {engine: binomial, days: 365}

optimize:
  vaccinate: 50
  to: V
