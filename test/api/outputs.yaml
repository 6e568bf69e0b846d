# A run that writes every kind of key and column.
parameters: { r0: 2.5, gamma: 0.5, mu: 0.05, xi: 0.01 }
model: sird
population: { type: network, size: 200, graph: { type: regular, degree: 8 } }
initial: { I: 1 }
run: { engine: exact, days: 40, replicates: 60, start: 2020-03-01, horizons: [10] }
variants:
  network:
    run.record: [tree, graph, at_risk]
    interventions:
      isolation: { type: isolate, who: I, rate: 0.01 }
      vaccines: { type: move, from: S, to: R, count: 1 }
  groups:
    model: sirs
    population: { type: groups, sizes: { young: 50, old: 50 }, contacts: [[2, 1], [1, 2]] }
  file:
    population: { type: network, graph: { file: office-contacts.csv, weight: hours } }
  grid:
    population: { type: grid, rows: 2, columns: 2, size: 100 }
    run: { engine: euler, step: 0.1, days: 2, record: [cells] }
