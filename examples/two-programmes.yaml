# Is a vaccine or an antiviral the better buy against a new influenza? The figures are made up.
# "epiloom run" compares their costs and the health they save, and "epiloom sensitivity" finds what that hinges on.
title: A vaccine or an antiviral?

parameters:
  r0: {distribution: uniform, min: 1.4, max: 2.2}
  severe: {distribution: beta, a: 20, b: 980}       # the share of cases who need a hospital bed
  fatal: {distribution: beta, a: 10, b: 90}         # the share of those who die
  efficacy: {distribution: beta, a: 12, b: 10}      # of the vaccine, against infection
  price: {distribution: gamma, mean: 420, sd: 60}   # of the campaign, for each person vaccinated
  coverage: 0
  treated: 0

model:
  compartments: [S, V, I, H, R, D]
  dead: [D]
  transitions:
    infection: {from: S, to: I, by: I, rate: r0 / 4}
    breakthrough: {from: V, to: I, by: I, rate: r0 / 4 * (1 - efficacy)}
    illness:   # the antiviral halves the risk of those who take it
      from: I
      to: {H: severe * (1 - treated / 2), R: 1 - severe * (1 - treated / 2)}
      rate: 1 / 4
    discharge: {from: H, to: {D: fatal, R: 1 - fatal}, rate: 1 / 7}

population: {type: mixed, size: 1000000}
initial: {I: 100, V: coverage * 1000000}
run: {days: 730, replicates: 1000, tolerance: 1e-6}

variants:
  nothing: {}
  antiviral: {treated: 0.6}
  vaccine: {coverage: 0.5}

metrics:
  infections: total(infection) + total(breakthrough)
  bed_days: {value: integral(H), label: Days in hospital, better: lower}
  qalys:
    value: discounted(0.008 * infections + 9 * final(D), 0.035)
    label: QALYs lost
    unit: QALYs
  cost:
    value: discounted(price * at(V, 0) + 150 * treated * infections + 700 * bed_days, 0.035)
    unit: £

economics: {cost: cost, loss: qalys, threshold: 20000}

labels:
  S: Susceptible
  V: Vaccinated
  I: Infectious
  H: In hospital
  R: Recovered
  D: Dead
  r0: R0
  severe: Risk of admission
  fatal: Risk of death in hospital
  efficacy: Vaccine efficacy
  price: {label: Price of vaccination, unit: £}
