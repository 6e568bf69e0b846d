version: 1
parameters:
  beta: { file: rates.csv, where: { town: Ash } }
  gamma: 0.25
model: sir
population: { type: mixed, size: 1000 }
initial: { I: 5 }
run: { days: 10 }
