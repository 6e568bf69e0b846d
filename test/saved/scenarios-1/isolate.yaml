version: 1
title: Whom to isolate
parameters: { beta: 0.5, gamma: 0.2 }
model: sir
population: { type: network, graph: { file: edges.csv, weight: false } }
initial: { I: { nodes: [ann] } }
run: { days: 3, replicates: 2 }
optimize: { isolate: 1, who: S, days: 2 }
