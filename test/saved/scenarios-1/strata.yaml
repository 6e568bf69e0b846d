version: 1
title: Groups, patches and grids
parameters: { gamma: 0.2 }
model:
  compartments: [S, I, R]
  transitions:
    infection: { from: S, to: I, by: I, r0: 2 }
    recovery: { from: I, to: R, rate: gamma }
population: { type: groups, sizes: [600, 400], labels: [young, old], contacts: [[8, 2], [3, 4]] }
initial: { I: 10 }
run: { days: 4, snapshot_every: 2 }
variants:
  groups:
    gamma: { per_group: { old: 0.1 }, default: 0.2 }
    initial.I: { in: young, count: 5 }
    interventions:
      vaccines: { type: move, from: S, to: R, per_day: 20, order: [old, young] }
      shielding: { type: scale, transition: infection, factor: 0.5, in: old }
  groups_from_files:
    population:
      type: groups
      sizes: { file: ages.csv, row: Town, scale: 1000, merge_from: 20-39 }
      contacts: { file: contacts.csv }
  patches:
    population:
      type: patches
      sizes: { file: towns.csv, id: town, column: people }
      travel: { file: trips.csv, origin: home, destination: work, people: commuters }
      time_away: 0.25
  uniform_grid:
    population:
      type: grid
      rows: 4
      columns: 4
      size: 1600
      density: { type: uniform }
      spread: { type: neighbours, home: 0.8, away: 0.2, threshold: 1 }
      travel: [[[0, 0], [3, 3], 10]]
    initial.I: { at: [[0, 0]], share: 0.1 }
    run.record: [cells]
  gaussian_grid:
    population:
      type: grid
      rows: 4
      columns: 4
      size: 1600
      density: { type: gaussian, sd: 2 }
      spread: { type: gaussian, sd: 1, count: 4 }
    initial.I: { cells: 2, share: { distribution: uniform, min: 0.1, max: 0.2 } }
    run.replicates: 2
  raster:
    population:
      type: grid
      density: { type: file, file: people.asc, values: counts, crop: [0, 0, 4000, 2000], coarsen: 2 }
      travel: [{ origin: { x: 500, y: 500 }, destination: { x: 3500, y: 500 }, people: 5 }]
    initial.I: { at: [{ x: 500, y: 500 }], count: 3 }
  raster_of_densities:
    population: { type: grid, density: { file: people.asc, values: density } }
