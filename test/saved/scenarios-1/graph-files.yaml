version: 1
title: Graphs from files
parameters: { beta: 0.5, gamma: 0.2 }
model: sir
population:
  type: network
  graph:
    type: file
    file: edges.csv
    header: true
    source: a
    target: b
    weight: hours
    directed: false
    attributes: nodes.csv
    groups: room
initial: { I: { nodes: [ann] } }
run: { days: 3, replicates: 2 }
variants:
  weighted:
    interventions:
      vaccine: { type: move, from: S, to: R, nodes: [bo] }
      leave: { type: isolate, who: S, nodes: [cy] }
  duration:
    { population.graph: { file: timed.csv, timed: duration, time: t, time_unit: hours, resolution: 1 } }
  replay: { population.graph: { file: timed.csv, timed: replay, time_unit: minutes, repeat: 1 } }
  milliseconds: { population.graph: { file: timed.csv, timed: duration, time_unit: milliseconds } }
  seconds: { population.graph: { file: timed.csv, timed: duration, time_unit: seconds } }
  days: { population.graph: { file: timed.csv, timed: replay, time_unit: days, repeat: false } }
optimize: { minimize: attack_rate, vaccinate: 1, among: [bo, cy], start: 0, to: R, samples: 50 }
