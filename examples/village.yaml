# An invented village, with contacts at home and in the community.
version: 1
title: Closing the community, or vaccinating the well connected

parameters: {beta: 0.05}

model:
  compartments: [S, E, I, R, V]
  transitions:
    infection: {from: S, to: E, by: I, rate: beta}
    onset: {from: E, to: I, after: {distribution: gamma, mean: 4, sd: 1.5}}
    recovery: {from: I, to: R, after: 6}

population:
  type: network
  size: 5000
  graph:
    type: layers
    layers:
      home: {type: households, size: {shares: {1: 0.25, 2: 0.3, 3: 0.2, 4: 0.15, 5: 0.1}}, weight: 3}
      community: {type: configuration, degree: {distribution: negative_binomial, mean: 4, k: 2}}

initial: {I: 3}

interventions:
  closure: {type: scale, transition: infection, in: community, factor: 0.3, when: I > 30, until: I < 5}
  vaccination: {type: move, from: S, to: V, per_day: 30, start: 14, duration: 30, order: acquaintance}

run: {days: 300, replicates: 300, record: [tree, graph]}

variants:
  nothing: {interventions: null}
  closure: {interventions.vaccination: null}
  vaccination: {interventions.closure: null}
