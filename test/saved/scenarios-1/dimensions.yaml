version: 1
parameters:
  r0: 2
  care: { steps: { 0: 1, 10: 0.5 }, interpolate: true }
model:
  compartments: [S, I, R]
  quantities:
    W: { initial: 0, change: 0.1 * (I - W) }
  transitions:
    infection: { from: S, to: I, by: I, r0: r0 }
    recovery: { from: I, to: R, rate: 1/4 }
    waning: { from: R, in: one, becomes: none, rate: care / 100 }
population:
  type: crossed
  sizes: { file: people-by-age.csv, where: { year: 2020 } }
  dimensions:
    age:
      ages: [0, 20]
      contacts: { file: contacts-by-band.csv, bands: labels }
      reciprocal: true
      ageing: { young: 20 * 365 }
      ageing_every: 365
    dose: { labels: [none, one] }
initial: { I: 5 }
interventions:
  doses:
    type: move
    from: [S, R]
    in: none
    becomes: one
    per_day: { file: doses.csv, column: doses, where: { vaccine: A }, default: 0 }
  campaign: { type: move, from: S, in: [old, none], becomes: one, share: 10%, start: 3 }
run: { days: 10 }
