# The scenario of sensitivity-1.json, with --replicates 16.
parameters:
  beta: { distribution: uniform, min: 0.2, max: 0.8 }
  gamma: 0.2
model: sir
population: { type: mixed, size: 200 }
initial: { I: 5 }
run: { days: 20, engine: binomial, step: 0.25 }
variants: { none: {}, treated: { gamma: 0.3 } }
metrics: { infections: total(infection), size: N }
