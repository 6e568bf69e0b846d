# An invented city. The contacts are made up, in the range that surveys find.
version: 1
title: Fifty years of measles, with infant vaccination from the twentieth

parameters:
  year: 365
  target: 0.8
  coverage: {steps: {0: 0, 20 * year: 0, 25 * year: target}, interpolate: true}
  day: mod(t, year)
  in_term: (day > 6 && day < 100) || (day > 114 && day < 199) || (day > 251 && day < 356)

model:
  compartments: [S, E, I, R, V]
  transitions:
    birth: {to: {S: 1 - coverage, V: coverage}, in: 0-4, rate: N / (75 * year)}
    infection: {from: S, to: E, by: I, r0: 17}
    import: {from: S, to: E, rate: 1e-6}
    onset: {from: E, to: I, rate: 1/8}
    recovery: {from: I, to: R, rate: 1/5}
    death: {from: [S, E, I, R, V], in: 15+, rate: 1 / (60 * year)}

population:
  type: crossed
  size: 3000000
  dimensions:
    age:
      sizes: {0-4: 5, 5-14: 10, 15+: 60}
      ageing: {0-4: 5 * year, 5-14: 10 * year}
      contacts:
        community: [[1.2, 1, 3.6], [0.5, 1.5, 4.2], [0.3, 0.7, 5]]
        school: [[1, 0, 0], [0, 8, 0.6], [0, 0.1, 0]]

initial:   # as in a quiet year of the two-year cycle
  I: {in: 0-4, count: 60}
  R: [{in: 0-4, share: 72.3%}, {in: 5-14, share: 95.2%}, {in: 15+, share: 99.3%}]

interventions:
  holidays: {type: scale, transition: infection, in: school, factor: in_term}

run: {days: 50 * year, tolerance: 1e-7}
variants: {no_vaccine: {target: 0}, cover_80: {}, cover_95: {target: 0.95}}
metrics:
  infections: total(infection)
  in_adults: {value: 'total(infection["15+"])', label: Infections in adults}
