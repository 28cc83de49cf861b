"""Finds, by linear programming, the least weights whose sum of terms covers every error that fit-safeguards.js recorded.

    python3 bench/fit-safeguards.py FOLDER TERM...
"""
import pathlib
import sys

import numpy as np
from scipy.optimize import linprog

folder, *names = sys.argv[1:]
# The errors that a tolerance can ask about, and how many times over the estimate must cover them.
RANGE = {"prices": (1e-8, 3e-3), "greeks": (2e-5, 3e-2), "frozenGreeks": (2e-5, 3e-2)}
MARGIN = {"prices": 1.6, "greeks": 1.2, "frozenGreeks": 1.0}
USUAL = {"prices": 1e-5, "greeks": 7e-4, "frozenGreeks": 7e-4}
# Any one term can be small by accident, so no fit may lean on a few alone.
LEAST = {"lesser": 0.9, "earlier": 0.5, "change": 0.03, "rough": 0.5, "roughBefore": 0.2, "size": 0.01, "pasting": 0.002}
# Nor may either of the first two weigh more than three times the other.
BALANCE = np.pad([[1, -3], [-3, 1]], ((0, 0), (0, len(names) - 2)))
# The coarsest levels can all miss a narrow pair of jumps under strong aversion, too seldom for a fit to see.
COARSE_JUMP = 0.6
# The share of the rows of Greeks that may be left uncovered. They lie on fronts and boundaries, where a Greek jumps.
EXCUSED = {"prices": 0, "greeks": 4e-4, "frozenGreeks": 4e-4}
# These regimes are fitted to the rows of those simpler ones too.
SIMPLER = {"american": ["mildAmerican"], "strongAmerican": ["flattenedAmerican", "layeredAmerican"]}


def solve(terms, needed, cost):
    """Adds the worst-covered rows to the programme until it covers all."""
    bounds = [(LEAST.get(name, 0), None) for name in names]
    weights, rows = np.array([low for low, _ in bounds], float), np.array([], int)
    while True:
        cover = terms @ weights / needed
        short = np.argsort(cover)[:200]
        if cover[short[0]] > 0.999:
            return weights
        rows = np.union1d(rows, short)
        limits = np.vstack([-terms[rows] / needed[rows, None], BALANCE])
        weights = linprog(cost, limits, np.append(-np.ones(len(rows)), [0, 0]), bounds=bounds).x


def fit(kind, regime, table):
    low, high = RANGE[kind]
    table = table[np.isfinite(table).all(axis=1)].astype(float)
    error, doubt, terms = table[:, 0], table[:, 1], table[:, 3:]
    counts = (error > low) & (error > 3 * doubt) & (terms.sum(axis=1) > 1e-6 * error)
    needed = MARGIN[kind] * np.minimum(error[counts], high)
    known = terms[counts]
    weights = np.array([4.0 if name in LEAST else 0.2 for name in names])
    # Most work is near the money, in a market that is mostly liquid.
    size, far, stuck = (terms[:, names.index(name)] for name in ("size", "far", "stuck"))
    worth = np.where((far <= size) & (stuck <= 0.3 * size), 1, 0.05)
    kept = np.ones(len(needed), bool)
    for turn in range(6):
        # The estimates that count are those near the usual tolerance, and each level costs twice the one before.
        estimate = terms @ weights + 1e-30
        stake = worth * 2 ** table[:, 2] * np.exp(-np.log10(estimate / USUAL[kind]) ** 2)
        cost = np.average(terms / estimate[:, None], axis=0, weights=stake) + 1e-6
        if turn == 0 and EXCUSED[kind]:
            cover = known @ weights / needed
            kept = cover >= np.quantile(cover, EXCUSED[kind])
        weights = solve(known[kept], needed[kept], cost)
    if kind == "prices" and regime == "strongJump":
        weights[names.index("size")] = max(weights[names.index("size")], COARSE_JUMP)
    return {name: float(f"{1.03 * weight:.2g}") for name, weight in zip(names, weights) if weight > 1e-7 and terms[:, names.index(name)].any()}


print("// Written by bench/fit-safeguards.js.\n// biome-ignore format: a line for each regime\nexport const WEIGHTS = {")
for kind in RANGE:
    print(f"  {kind}: {{")
    for path in sorted(pathlib.Path(folder).glob(f"{kind}.*")):
        regime = path.suffix[1:]
        rows = [np.fromfile(path.with_suffix(f".{each}"), np.float32) for each in [regime, *SIMPLER.get(regime, [])]]
        weights = fit(kind, regime, np.concatenate(rows).reshape(-1, 3 + len(names)))
        print(f"    {regime}: {{ {', '.join(f'{name}: {weight:g}' for name, weight in weights.items())} }},")
    print("  },")
print("};")
