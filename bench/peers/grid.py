"""Euler steps of an SIR model on a Gaussian city, spreading to adjacent cells. Usage: SIDE DAYS RUNS"""
import json
import sys
import time

import numpy as np

side, days, runs = map(int, sys.argv[1:])
beta, gamma = 2 / 9, 1 / 9


def neighbour_sum(cells):
    padded = np.pad(cells, 1)
    columns = padded[:-2] + padded[1:-1] + padded[2:]
    return columns[:, :-2] + columns[:, 1:-1] + columns[:, 2:] - cells


profile = np.exp(-0.5 * ((np.arange(side) - (side - 1) / 2) / (0.4 * side)) ** 2)
people = np.outer(profile, profile)
people *= 45 * side * side / people.sum()
home = 1 + 8 - neighbour_sum(np.ones((side, side)))
per_person = beta / people

start = time.perf_counter()
for run in range(runs):
    i, r = np.zeros((side, side)), np.zeros((side, side))
    for cell in (side // 3, 2 * side // 3):
        i[cell, cell] = people[cell, cell] / 2
    s = people - i
    totals = []
    for day in range(days):
        pressure = home * i + neighbour_sum(np.where(i > 1, i, 0))
        infections = np.minimum(per_person * pressure, 1) * s
        recoveries = gamma * i
        s -= infections
        i += infections - recoveries
        r += recoveries
        totals.append((s.sum(), i.sum(), r.sum()))
elapsed = time.perf_counter() - start
print(json.dumps({"milliseconds": 1e3 * elapsed / runs, "check": totals[-1][2]}))
