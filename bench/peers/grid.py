"""Euler steps of an SIR model on a Gaussian city. Usage: SIDE DAYS RUNS neighbours|gaussian [everywhere]"""
import json
import sys
import time

import numpy as np

side, days, runs = map(int, sys.argv[1:4])
beta, gamma = 2 / 9, 1 / 9
random = np.random.default_rng(1)


def neighbour_sum(cells):
    padded = np.pad(cells, 1)
    columns = padded[:-2] + padded[1:-1] + padded[2:]
    return columns[:, :-2] + columns[:, 1:-1] + columns[:, 2:] - cells


adjacent_home = 1 + 8 - neighbour_sum(np.ones((side, side)))


def neighbours():
    return adjacent_home, neighbour_sum


def gaussian():
    """Eight targets for each cell, drawn anew for each run."""
    rows, columns = np.rint(np.indices((side, side))[..., None] + random.normal(0, 10, (2, side, side, 8))).astype(int)
    inside = (rows >= 0) & (rows < side) & (columns >= 0) & (columns < side)
    sources, targets = np.flatnonzero(inside) // 8, (rows * side + columns)[inside]
    return 1 + 8 - inside.sum(axis=2), lambda cells: np.bincount(targets, cells.take(sources), side * side).reshape(side, side)


profile = np.exp(-0.5 * ((np.arange(side) - (side - 1) / 2) / (0.4 * side)) ** 2)
people = np.outer(profile, profile)
people *= 45 * side * side / people.sum()
per_person = beta / people

start = time.perf_counter()
for run in range(runs):
    home, spread = {"neighbours": neighbours, "gaussian": gaussian}[sys.argv[4]]()
    i, r = np.zeros((side, side)), np.zeros((side, side))
    for cell in (side // 3, 2 * side // 3):
        i[cell, cell] = people[cell, cell] / 2
    if sys.argv[5:] == ["everywhere"]:
        i = people / 5
    s = people - i
    totals = []
    for day in range(days):
        pressure = home * i + spread(np.where(i > 1, i, 0))
        infections = np.minimum(per_person * pressure, 1) * s
        recoveries = gamma * i
        s -= infections
        i += infections - recoveries
        r += recoveries
        totals.append((s.sum(), i.sum(), r.sum()))
elapsed = time.perf_counter() - start
print(json.dumps({"milliseconds": 1e3 * elapsed / runs, "check": totals[-1][2]}))
