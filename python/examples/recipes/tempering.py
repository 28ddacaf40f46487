"""A cold hybrid cell bends to the left or to the right. Only tempering finds both, as equilibrium demands."""

import warnings

import numpy as np
from matplotlib import pyplot

import lebwohl


def bend(cell: lebwohl.System) -> float:
    """The mirror image of a state has the opposite value, so the exact average is 0."""
    middle = cell.spins[:, :, 1:8]
    return float((middle[..., 0] * middle[..., 2]).mean())


_, axes = pyplot.subplots(figsize=(5, 3.5), layout="constrained")
temperatures = np.geomspace(1.2, 0.5, 16).round(3)
for tempering in (False, True):
    # The plain scan warns near T = 0.9, where it still changes sides now and then. Below that it sees nothing wrong.
    warnings.simplefilter("error" if tempering else "ignore", lebwohl.ReliabilityWarning)
    cell = lebwohl.System((6, 6, 9), geometry="hybrid", start="random", seed=1)
    table = lebwohl.scan(
        cell, temperatures, sampler="overrelax", steps=200_000, every=20, tempering=tempering, measure={"bend": bend}
    )
    axes.errorbar(temperatures, table["bend"], table["bend_error"], fmt="o", label=f"tempering={tempering}")
    errors_from_zero = abs(table["bend"][-1]) / table["bend_error"][-1]
    assert errors_from_zero < 4 if tempering else errors_from_zero > 100

print(*table.findings, sep="\n")
axes.set(xlabel="temperature", ylabel="mean of sx sz")
axes.legend()
pyplot.savefig("tempering.svg")
