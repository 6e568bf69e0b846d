# After D. Berlind (2020), github.com/davis-berlind/infection-simulator.
# docs/validation.md sets the results beside the published table.
version: 1
title: Social distancing on a contact network

parameters:
  contacts: 10
  p_transmit: 0.1   # the chance of infecting a given neighbour before recovering
  p_death: 0.07     # the chance that an infection is fatal
  gamma: 1/25
  beta: gamma * p_transmit / (1 - p_transmit)
  mu: gamma * p_death / (1 - p_death)
  xi: 1/270         # immunity lasts nine months on average

model:
  compartments: [S, I, R, D]
  dead: [D]
  transitions:
    infection: {from: S, to: I, by: I, rate: beta}
    recovery: {from: I, to: R, rate: gamma}
    death: {from: I, to: D, rate: mu}
    waning: {from: R, to: S, rate: xi}

population:
  type: network
  size: 50000
  graph:
    type: configuration
    degree: {distribution: poisson, mean: contacts}
    pairing: permutation   # as in the source: the mean degree is twice `contacts`

initial: {I: 50}

run: {engine: exact, days: 500, replicates: 1000, seed: 1}

sweep:
  contacts: [5, 10, 20]
  p_transmit: [0.1, 0.5]

metrics:
  extinct: {value: final(I) == 0, label: Infection dies out}
  peak_infected: peak(I)
  peak_infected_day: peak_day(I)
  peak_immune: peak(R)
  peak_immune_day: peak_day(R)
  final_infected: final(I)
  final_immune: final(R)
  final_at_risk: final(at_risk)   # what the source calls "susceptible"
  deaths: final(D)
  crossing_day: first_day(R > I)
