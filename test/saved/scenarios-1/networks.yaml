version: 1
title: Generated graphs, and interventions on people
parameters: { beta: 0.1, gamma: 0.2 }
model: sir
population: { type: network, size: 100, graph: { type: erdos_renyi, mean_degree: 4, fixed: true } }
initial: { I: 5 }
run: { days: 4, replicates: 2, record: [at_risk, tree, graph] }
variants:
  erdos_renyi:
    interventions:
      anyone: { type: move, from: S, to: R, per_day: 1, order: random }
      hubs: { type: move, from: S, to: R, per_day: 1, order: degree }
      friends: { type: move, from: S, to: R, per_day: 1, order: acquaintance }
      isolation: { type: isolate, who: I, daily_probability: 0.3, days: 7 }
      tracing: { type: trace, probability: 0.8, delay: 1, days: 7 }
  configuration:
    population.graph:
      type: configuration
      degree: { distribution: zeta, exponent: 2.5, cutoff: 20, transform: x + 1, max: 15 }
      pairing: matching
  permutation:
    population.graph:
      { type: configuration, degree: { distribution: poisson, mean: 2 }, pairing: permutation }
    interventions: { isolation: { type: isolate, who: [I], rate: 0.3 } }
  regular: { population.graph: { type: regular, degree: 4, seed: 7 } }
  watts_strogatz: { population.graph: { type: watts_strogatz, mean_degree: 4, rewiring: 0.1 } }
  barabasi_albert: { population.graph: { type: barabasi_albert, mean_degree: 4 } }
  lattice: { population.graph: { type: lattice, degree: 8, columns: 20, wrap: true } }
  communities:
    population.graph: { type: communities, count: 2, within: { type: regular, degree: 4 }, bridges: 3 }
  named_communities:
    population.graph:
      type: communities
      sizes: { east: 60, west: 40 }
      within: { type: regular, degree: 4 }
      bridges: 3
  layers:
    population.graph:
      type: layers
      layers:
        home: { type: households, size: { shares: { 2: 0.5, 4: 0.5 } }, weight: 2 }
        work: { type: erdos_renyi, mean_degree: 3 }
