# Everything here is invented, in the range of a respiratory virus.
version: 1
title: A second strain arrives during a vaccination campaign

parameters:
  r0: {per_group: {first: 1.4, second: 2}}
  protection: {per_group: {none: 0, 'one, first': 0.8, 'one, second': 0.5}}
  fatality: {per_group: {child: 0.00005, adult: 0.002, old: 0.04}}
  severity: {per_group: {none: 1, one: 0.2}}

model:
  compartments: [S, E, I, R, D]
  dead: [D]
  transitions:
    infection: {from: [S, R], to: E, by: I, r0: r0}
    onset: {from: E, to: I, rate: 1/3}
    outcome: {from: I, to: {R: 1 - fatality * severity, D: fatality * severity}, rate: 1/5}

population:
  type: crossed
  size: 2000000
  dimensions:
    age: {sizes: {child: 20, adult: 60, old: 20}, contacts: [[7, 6, 0.8], [2, 9, 1.2], [0.8, 3.6, 2]]}
    region: {sizes: {city: 5, coast: 3, hills: 2}, travel: [[coast, city, 30000], [hills, city, 2000]]}
    dose: {labels: [none, one]}
    strain: {strains: [first, second], cross_immunity: 0.7}

initial:
  I: {in: [adult, city, first], count: 200}

interventions:
  arrival: {type: move, from: S, to: E, in: [adult, coast], becomes: second, count: 20, start: 2027-05-01}
  vaccination: {type: move, from: [S, R], becomes: one, in: [adult, old], per_day: 8000, start: 2027-02-01, order: [old]}
  immunity: {type: scale, transition: infection, factor: 1 - protection}

run: {start: 2027-01-01, days: 540}

variants: {no_vaccine: {interventions.vaccination: null}, old_first: {}}

metrics:
  deaths: final(D)
  first_strain: {value: 'total(infection["first"])', label: Infections by the first strain}
  second_strain: {value: 'total(infection["second"])', label: Infections by the second strain}
