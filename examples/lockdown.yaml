version: 1
title: Lockdowns that follow the number of cases

parameters:
  r0: 2.5 * (1 + 0.15 * cos(2 * pi * t / 365))   # higher in winter
  sigma: 1/3
  gamma: 1/6
  xi: 1/400

model: seirs
population: {type: mixed, size: 1000000}
initial: {I: 20}

interventions:
  lockdown: {type: scale, transition: infection, factor: 0.3, when: I > 20000, until: I < 4000}

run: {start: 2027-01-01, days: 730}

variants:
  unchecked: {interventions.lockdown: null}
  lockdowns: {}
