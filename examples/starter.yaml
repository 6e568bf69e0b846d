# Run this with `epiloom run FILE`, or have it explained with `epiloom check FILE`.
# Time is in days. Wherever a number stands, an expression over the parameters may stand too.
version: 1
title: Influenza in a town

parameters:
  r0: 2
  sigma: 1/2   # two days from infection to being infectious
  gamma: 1/5   # five days of being infectious

# `model: seir` is short for exactly this. Add compartments and transitions freely.
model:
  compartments: [S, E, I, R]
  transitions:
    infection: {from: S, to: E, by: I, r0: r0}   # or `rate`, per infectious contact
    onset: {from: E, to: I, rate: sigma}
    recovery: {from: I, to: R, rate: gamma}

population:
  type: network
  size: 10000
  graph: {type: erdos_renyi, mean_degree: 10}   # or {file: contacts.csv}

# Everyone else starts in the first compartment.
initial: {I: 3}

run: {days: 200, replicates: 200, seed: 1}

# Each variant replaces some values. The others are compared with the first.
variants:
  baseline: {}
  masks: {r0: 1.5}

# Leave this out to get the usual metrics.
metrics:
  peak_infectious: {value: peak(I), label: Peak number infectious, better: lower}
  peak_day: peak_day(I)
  attack_rate: total(infection) / N
  over_500_at_once: peak(I) > 500
