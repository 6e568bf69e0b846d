# The problem is from the epirecipes collection. Try: epiloom optimize best-lockdown-day.yaml
version: 1
title: The best day to start a short lockdown

parameters:
  beta: 0.5
  gamma: 0.25
  lockdown_day: 5

model: sir
population: {type: mixed, size: 1000}
initial: {I: 10}

interventions:
  lockdown: {type: scale, transition: infection, factor: 0.5, start: lockdown_day, duration: 20}

run: {days: 200}

optimize:
  vary: {lockdown_day: [0, 100]}
  minimize: attack_rate

labels: {lockdown_day: First day of the lockdown}
