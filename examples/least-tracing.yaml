# Try: epiloom optimize least-tracing.yaml
version: 1
title: The least tracing that contains 90% of outbreaks

parameters:
  beta: 0.07
  sigma: 1/4
  gamma: 1/7
  p_trace: 0

model: seir
population: {type: network, size: 1000, graph: {type: erdos_renyi, mean_degree: 10}}
initial: {E: 1}

interventions:
  isolation: {type: isolate, who: I, rate: 1/4}
  tracing: {type: trace, probability: p_trace, days: 21}

run: {days: 200, replicates: 1000}

metrics:
  contained: total(infection) < 30
  infections: total(infection)
  quarantined: {value: total(tracing), label: People quarantined}

labels: {p_trace: The share of contacts traced}

optimize:
  vary: {p_trace: [0, 1]}
  minimize: p_trace
  subject_to: contained >= 0.9
