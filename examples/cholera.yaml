# The model is Tien and Earn's (2010). The places and the numbers are invented.
version: 1
title: Cholera through water, in a camp and the town beside it

parameters:
  from_water: {per_group: {camp: 0.45, town: 0.2}}
  from_people: 0.08
  survival: 14   # days that the bacteria last in water

model:
  compartments: [S, I, R, V, D]
  dead: [D]
  quantities:
    W: {change: (I - W) / survival}   # contamination, as the number of cases that would keep it up
  transitions:
    water: {from: S, to: I, by: W, rate: from_water}
    contact: {from: S, to: I, by: I, rate: from_people}
    outcome: {from: I, to: {R: 0.995, D: 0.005}, rate: 1/4}

population:
  type: crossed
  size: 80000
  dimensions:
    place: {sizes: {camp: 30, town: 50}, travel: [[camp, town, 2000]]}

initial:
  I: {in: camp, count: 20}

interventions:
  chlorination: {type: scale, transition: water, in: camp, factor: 0.5, start: 45}
  vaccination: {type: move, from: S, to: {V: 0.65, S: 0.35}, in: camp, share: 70%, start: 45}

run: {engine: binomial, step: 0.25, days: 400, replicates: 200}

variants:
  nothing: {interventions: null}
  chlorination: {interventions.vaccination: null}
  vaccination: {interventions.chlorination: null}

metrics: {infections: total(water) + total(contact), deaths: final(D), peak_ill: peak(I)}
