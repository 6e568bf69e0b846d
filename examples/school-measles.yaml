title: Measles in a school at 85% coverage
model:
  compartments: [S, X, E, P, I, R] # X: infected within three days. P: infectious before the rash
  transitions:
    infection: { from: S, to: X, by: { P: 1, I: 0.1 }, rate: 0.12 }
    incubation: { from: X, to: E, after: 3 }
    prodrome: { from: E, to: P, after: { distribution: gamma, mean: 7, sd: 2 } }
    onset: { from: P, to: I, after: 4 }
    recovery: { from: I, to: R, after: 4 }
population:
  type: network
  size: 600
  dimensions: { vaccine: { sizes: { vaccinated: 85%, unvaccinated: 15% } } }
  graph:
    type: layers
    layers:
      class: { type: households, size: 25 }
      yard: { type: erdos_renyi, mean_degree: 40, weight: 0.2 }
initial: { R: { in: vaccinated, share: 97% }, E: { in: unvaccinated, count: 1 } }
interventions:
  testing: { type: test, following: onset, probability: 0.9, delay: 1 }
  isolation: { type: isolate, following: testing, days: 3 }
run: { days: 200, replicates: 400 }
variants:
  isolation_only: {}
  quarantine:
    interventions.quarantine:
      { type: trace, following: testing, in: unvaccinated, who: [S, X, E, P], adherence: 0.9, days: 21 }
  vaccination:
    interventions.dose:
      { type: move, contacts_of: testing, in: unvaccinated, from: [S, X], to: R, adherence: 0.8, per_day: 5 }
metrics:
  cases: total(onset)
  unvaccinated_cases: total(onset["unvaccinated"])
