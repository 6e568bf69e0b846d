# Starting guesses for a fit to the counts in boarding-school.csv:
#   epiloom fit model boarding-school.yaml boarding-school.csv --observe I=in_bed
title: Influenza in a boarding school, 1978
parameters:
  beta: 1 # transmission, per day
  gamma: 0.5 # recovery, per day
model: sir
population: { type: mixed, size: 763 }
initial: { I: 1 }
run:
  start: 1978-01-21 # day 0, the day before the first count
  days: 14
