"""graph-tool's synchronous SEIR on a random graph, simulation only. Usage: NODES RUNS SEED"""
import json
import sys
import time

import graph_tool as gt
import numpy as np
from graph_tool.dynamics import SIRState

nodes, runs, seed = map(int, sys.argv[1:])
gt.seed_rng(seed)
gt.openmp_set_num_threads(1)
random = np.random.default_rng(seed)

pairs = np.unique(np.sort(random.integers(nodes, size=(5 * nodes, 2)), axis=1), axis=0)
graph = gt.Graph(directed=False)
graph.add_vertex(nodes)
graph.add_edge_list(pairs[pairs[:, 0] != pairs[:, 1]])

elapsed = ever_infected = 0
for run in range(runs):
    first = graph.new_vp("int32_t")
    first.a[random.choice(nodes, 50, replace=False)] = 1
    # Here epsilon is the daily chance of leaving E, and r that of infection from outside.
    state = SIRState(graph, beta=0.05, epsilon=1 / 5, gamma=1 / 14, r=0, exposed=True, s=first)
    start = time.perf_counter()
    state.iterate_sync(niter=150)
    elapsed += time.perf_counter() - start
    ever_infected += int(np.count_nonzero(state.get_state().a))
print(json.dumps({"milliseconds": 1e3 * elapsed / runs, "check": ever_infected / runs}))
