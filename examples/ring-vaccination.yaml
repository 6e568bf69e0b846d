title: Ring vaccination with too few teams
parameters:
  doses_a_day: 300
  infectiousness: { distribution: gamma, mean: 1, sd: 1.2, every: person }
model:
  compartments: [S, E, I, R, V]
  transitions:
    infection: { from: S, to: E, by: { I: infectiousness }, rate: 0.025 }
    onset: { from: E, to: I, after: { distribution: gamma, mean: 10, sd: 4 } }
    recovery: { from: I, to: R, after: { distribution: gamma, mean: 8, sd: 3 } }
population:
  type: network
  size: 10000
  graph:
    type: layers
    layers:
      home: { type: households, size: { distribution: poisson, mean: 5 }, weight: 2 }
      village: { type: erdos_renyi, mean_degree: 8 }
initial: { E: 10 }
interventions:
  testing: { type: test, who: I, rate: 1/2, sensitivity: 0.9, delay: 1, start: 30 }
  isolation: { type: isolate, following: testing, adherence: 0.7, days: 14 }
  ring:
    type: move
    contacts_of: testing
    rings: 2
    from: S
    to: { V: 0.9, S: 0.1 }
    probability: 0.8
    delay: 2
    per_day: doses_a_day
run: { days: 365, replicates: 100, start: 2030-01-01, record: [line_list] }
variants: { enough: {}, stretched: { doses_a_day: 40 }, overwhelmed: { doses_a_day: 10 } }
metrics:
  cases: total(infection)
  days_with_a_queue: integral(backlog(ring) > 0)
