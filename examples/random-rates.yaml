# After a 2024 course report, with the rates corrected: docs/studies.md says how.
# Both rates are drawn anew each day, from Beta distributions fitted to Mexico's
# reported cases between 19 February and 4 August 2021 (Johns Hopkins University CSSE).
version: 1
title: SIR with rates that vary from day to day

parameters:
  beta: {distribution: beta, a: 2.20588, b: 117.0915, every: day}
  gamma: {distribution: beta, a: 4.70767, b: 293.1471, every: day}

model: sir
population: {type: mixed, size: 128000000}
initial: {I: 1%, R: 1%}

run: {engine: euler, days: 1092, horizons: [364, 728, 1092], replicates: 10000, seed: 1}

metrics:
  share_infected_in_a_year: {value: 'at(total(infection), 364) / N', unit: share}
  share_infected_in_two_years: {value: 'at(total(infection), 728) / N', unit: share}
  share_infected_in_three_years: {value: 'at(total(infection), 1092) / N', unit: share}
  below_one_percent_again: first_day(t > 100 && I / N < 0.01)
