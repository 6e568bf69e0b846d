# The sizes, contacts and fatality here are invented, in the range of a respiratory virus.
version: 1
title: Vaccinating the old first

parameters:
  r0: 1.6
  fatality: {per_group: {0-19: 0.00002, 20-44: 0.0005, 45-64: 0.005, 65-79: 0.03, 80+: 0.1}}
  doses: 3000   # a day

model:
  compartments: [S, E, I, R, V, D]
  dead: [D]
  transitions:
    infection: {from: S, to: E, by: I, r0: r0}
    onset: {from: E, to: I, rate: 1/3}
    outcome: {from: I, to: {R: 1 - fatality, D: fatality}, rate: 1/6}

population:
  type: groups
  sizes: {0-19: 230000, 20-44: 320000, 45-64: 260000, 65-79: 140000, 80+: 50000}
  contacts:   # row i: the daily contacts of someone in group i with each group
    - [7.5, 3.6, 1.5, 0.4, 0.1]
    - [2.6, 6.5, 3.0, 0.6, 0.1]
    - [1.3, 3.7, 4.0, 0.8, 0.2]
    - [0.7, 1.4, 1.5, 1.9, 0.3]
    - [0.5, 0.6, 1.0, 0.8, 0.6]

initial:
  I: {in: 20-44, count: 20}

interventions:
  vaccination: {type: move, from: S, to: V, per_day: doses, start: 2027-01-25, duration: 60, order: [80+, 65-79, 45-64]}

run: {start: 2027-01-04, days: 400}

variants:
  no_vaccine: {doses: 0}
  old_first: {}
  everyone_alike: {interventions.vaccination.order: random}

metrics:
  infections: total(infection)
  deaths: final(D)
  deaths_under_65: final(D["0-19"] + D["20-44"] + D["45-64"])
  deaths_65_to_79: final(D["65-79"])
  deaths_from_80: final(D["80+"])
