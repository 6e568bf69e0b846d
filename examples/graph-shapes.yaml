# How much does the shape of the network matter? Everyone has 8 contacts on average,
# and the disease passes along each at the same rate.
version: 1
title: One disease on four kinds of network, and well mixed

parameters: {beta: 0.05, gamma: 1/5}
model: sir

population:
  type: network
  size: 10000
  graph: {type: erdos_renyi, mean_degree: 8}

initial: {I: 10}
run: {engine: exact, days: 300, replicates: 200}

variants:
  well_mixed:
    population: {type: mixed, size: 10000, contacts: 8}
  poisson: {}
  heavy_tailed:
    population.graph: {type: barabasi_albert, mean_degree: 8}
  small_world:
    population.graph: {type: watts_strogatz, mean_degree: 8, rewiring: 0.2}
  households:
    population.graph:
      type: layers
      layers:
        home: {type: households, size: 5}
        community: {type: erdos_renyi, mean_degree: 4}
