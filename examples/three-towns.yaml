# The towns and their commuters are invented.
version: 1
title: An outbreak travels with commuters

parameters: {r0: 1.8, sigma: 1/4, gamma: 1/5}
model: seir

population:
  type: patches
  sizes: {Harbour: 120000, Millbrook: 30000, Highfell: 4000}   # or {file: places.geojson}
  travel:   # origin, destination, people; or {file: commuting.csv}
    - [Millbrook, Harbour, 3000]
    - [Harbour, Millbrook, 600]
    - [Highfell, Millbrook, 60]

initial:
  I: {in: Harbour, count: 5}

run: {engine: binomial, step: 0.25, days: 250, replicates: 300}

metrics:
  reaches_millbrook: {value: 'first_day(I["Millbrook"] >= 10)', label: Days to reach Millbrook}
  reaches_highfell: {value: 'first_day(I["Highfell"] >= 10)', label: Days to reach Highfell}
  attack_rate: total(infection) / N
