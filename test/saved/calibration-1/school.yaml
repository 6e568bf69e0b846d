parameters: { beta: { distribution: gamma, mean: 1.5, sd: 0.3 }, gamma: 0.5 }
model: sir
population: { type: mixed, size: 763 }
initial: { I: 1 }
run: { days: 8, engine: binomial, step: 0.25 }
calibrate:
  data: school.csv
  observe:
    in_bed: { value: I, distribution: negative_binomial, k: 10 }
