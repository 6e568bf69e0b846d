model:
  compartments: [R, I]
  transitions:
    recovery: { from: I, to: R, daily_probability: 0.5 }
population: { type: mixed, size: 100 }
initial: { I: 100 }
run: { engine: binomial, days: 1, replicates: 600 }
