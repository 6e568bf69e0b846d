# A network from a file. The office and its contacts are invented.
version: 1
title: A cold in a small office

parameters:
  beta: 0.08   # per day, for each hour a day spent together
  gamma: 1/4

model: sir

population:
  type: network
  graph: {file: office-contacts.csv, weight: hours}

initial:
  I: {nodes: [reception]}

run: {days: 60, replicates: 2000}

variants:
  from_reception: {}
  from_accounts: {initial.I: {nodes: [accounts-2]}}
