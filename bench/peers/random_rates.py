"""Euler steps of an SIR model with rates drawn daily, all replicates at once. Usage: REPLICATES SEED [bare]

Like a run of Epiloom, it gives the daily mean, SD and five quantiles of each variable, unless told "bare".
"""
import json
import sys
import time

import numpy as np

replicates, seed = int(sys.argv[1]), int(sys.argv[2])
summarises = sys.argv[3:] != ["bare"]
size = 128e6

start = time.perf_counter()
random = np.random.default_rng(seed)
s, i, r = (np.full(replicates, share * size) for share in (0.98, 0.01, 0.01))
peak = i.copy()
daily = []
for day in range(364):
    infections = random.beta(2.20588, 117.0915, replicates) * s * i / size
    recoveries = random.beta(4.70767, 293.1471, replicates) * i
    s -= infections
    i += infections - recoveries
    r += recoveries
    np.maximum(peak, i, out=peak)
    if summarises:
        state = np.stack([s, i, r, infections])
        quantiles = np.quantile(state, [0.025, 0.25, 0.5, 0.75, 0.975], axis=1)
        daily.append((state.mean(axis=1), state.std(axis=1, ddof=1), quantiles))
elapsed = time.perf_counter() - start
print(json.dumps({"milliseconds": 1e3 * elapsed, "check": float(np.mean(0.98 - s / size))}))
