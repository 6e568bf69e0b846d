version: 1
parameters: { r0: { per_group: { alpha: 2, delta: 3 } } }
model:
  compartments: [S, I, R]
  transitions:
    infection: { from: [S, R], to: I, by: I, r0: r0 }
    recovery: { from: I, to: R, rate: 1/5 }
population:
  type: crossed
  size: 10000
  dimensions:
    strain: { strains: [alpha, delta], cross_immunity: 0.6, memory: all }
initial: { I: [{ in: alpha, count: 5 }, { in: delta, count: 1 }] }
run: { days: 10 }
variants:
  all: {}
  latest: { population.dimensions.strain.memory: latest }
