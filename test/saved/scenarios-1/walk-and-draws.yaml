parameters:
  beta: { random_walk: 0.4, sd: 0.1, every: 5, start: 2, end: 15 }
  gamma: 0.2
draws: { file: walk-and-draws.csv, except: [chain] }
model: sir
population: { type: mixed, size: 1000 }
initial: { I: 5 }
run: { days: 20 }
