parameters:
  own: { distribution: exponential, mean: 1, every: person }
model:
  compartments: [S, I, R]
  transitions:
    infection: { from: S, to: I, by: { I: own }, rate: 0.2 }
    recovery: { from: I, to: R, rate: 0.2 }
population:
  type: network
  size: 60
  dimensions: { age: { sizes: { child: 1, adult: 2 } } }
  graph:
    type: layers
    layers:
      home: { type: households, size: 3, headed_by: adult }
      school: { type: households, size: 10, in: child, by: age }
      partners: { type: partnerships, mean_degree: 0.5, max_degree: 1, duration: 20, in: adult }
initial: { I: 2 }
interventions:
  testing:
    { type: test, who: I, rate: 0.5, sensitivity: 0.8, specificity: 0.99, wait: 0.5, delay: 1, per_day: 3 }
  isolation: { type: isolate, following: testing, adherence: 0.9, days: 7 }
  ring: { type: move, contacts_of: testing, rings: 2, look_back: 5, from: S, to: R }
run: { days: 10, replicates: 2, start: 2030-01-01, record: [line_list] }
variants:
  generated: {}
  measured:
    population:
      type: network
      graph: { type: layers, layers: { work: { file: edges.csv, weight_column: false } } }
