parameters: { beta: { distribution: gamma, mean: 1.5, sd: 0.3 }, gamma: 0.5 }
draws: ../calibration-1/draws.csv
histories: ../calibration-1/histories.json
model: sir
population: { type: mixed, size: 763 }
initial: { I: 1 }
run: { days: 3, engine: binomial, step: 0.25 }
