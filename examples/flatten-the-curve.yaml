# An invented town and disease. Change a value, and see what it does to the peak.
version: 1
title: Flattening the curve

parameters:
  r0: 2.5      # infected by one case, at the start
  gamma: 1/7   # the rate of recovery, per day

model: sir
population: {type: mixed, size: 100000}
initial: {I: 20}

interventions:
  # For a while, people keep only a share of their contacts.
  distancing: {type: scale, transition: infection, factor: 0.6, start: 22, duration: 90}

run: {days: 180}

variants:
  unchecked: {interventions: null}
  distancing: {}
