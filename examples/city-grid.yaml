# After a 2020 course report. Its R0 of 4 is for one cell alone: each of the 8 targets
# gets the full rate too, so the real R0 is 36, as `epiloom check` says.
version: 1
title: Free movement against stay-at-home in a city

parameters: {r0: 4, gamma: 1/9, beta: r0 * gamma}
model: sir

population:
  type: grid
  rows: 150
  columns: 150
  size: 1000000
  density: {type: gaussian, sd: 60}
  spread: {type: gaussian, sd: 10, count: 8, home: 1, away: 8, threshold: 1}

initial:
  I: {cells: 2, share: {distribution: uniform, min: 0, max: 1}}

# Steps of a day are the source's model. They are coarse for these rates, and a warning says so.
run: {engine: euler, days: 40, replicates: 100, seed: 1}

variants:
  free_movement: {}
  stay_at_home:
    r0: 2
    population.spread: {type: neighbours, home: 1, away: 8, threshold: 1}

metrics:
  susceptible: {value: final(S), label: People never infected}
  infected: {value: final(I), label: People still infected}
  removed: {value: final(R), label: People past infection}
