# The truth behind simulated-cases.csv, which is one replicate of this scenario. Try to recover it:
#   epiloom fit epochs simulated-cases.csv --active decay --covariates simulated-cases.csv#mobility
#   epiloom fit rates simulated-cases.csv --to 2021-02-19
#   epiloom fit rt simulated-cases.csv --serial-interval 14,13
title: A simulated epidemic in four epochs, to practise fitting on
parameters:
  r0: { steps: { 2021-01-01: 2.2, 2021-02-20: 0.7, 2021-04-11: 1.5, 2021-06-10: 0.85 } }
  gamma: 0.99 / 14
  mu: 0.01 / 14
model: sird
population: { type: mixed, size: 1000000 }
initial: { I: 300 }
run: { engine: exact, start: 2021-01-01, days: 220, replicates: 1, seed: 1 }
