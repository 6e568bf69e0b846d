# From priors and the counts in boarding-school.csv to a posterior:
#   epiloom calibrate calibrate-school.yaml
# The model and the priors are those of Grinsztajn, Semenova, Margossian and Riou (2021).
title: Influenza in a boarding school, with priors
parameters:
  beta: { distribution: normal, mean: 2, sd: 1, min: 0 }
  gamma: { distribution: normal, mean: 0.4, sd: 0.5, min: 0 }
  spread: { distribution: exponential, mean: 0.2 }
model: sir
population: { type: mixed, size: 763 }
initial: { I: 1 }
run: { days: 21 }
calibrate:
  data: boarding-school.csv
  observe:
    in_bed: { value: I, distribution: negative_binomial, k: 1 / spread }
