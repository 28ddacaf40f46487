"""The deuterium NMR line of a radial droplet, where the molecules tumble quickly but do not diffuse."""

import numpy as np
from matplotlib import pyplot
from numpy.typing import NDArray

import lebwohl

TEMPERATURE = 0.5
EDGES = np.linspace(-1, 1, 81)


def line(copy: lebwohl.System) -> NDArray[np.float64]:
    """Each site gives a doublet at ± its mean P2(s·B). The function has a copy of its own, and so may move it on."""
    is_free = copy.kinds == lebwohl.FREE
    squares = []
    for _ in range(100):
        copy.sample(TEMPERATURE, 2)
        squares.append(copy.spins[is_free, 2] ** 2)
    splitting = 1.5 * np.mean(squares, axis=0) - 0.5
    return np.histogram([splitting, -splitting], EDGES, density=True)[0]


droplet = lebwohl.System(24, geometry="droplet", seed=1)
found = lebwohl.run(droplet, TEMPERATURE, sampler="overrelax", steps=150_000, every=500, measure={"line": line})

# A radial droplet has all directions alike. That gives Pake's pattern, with its horns at ± half the local order.
order = lebwohl.run(lebwohl.System(12, start="aligned", seed=1), TEMPERATURE, sampler="overrelax").order.value
frequency = (EDGES[1:] + EDGES[:-1]) / 2
assert abs(abs(frequency[found.line.value.argmax()]) - order / 2) < 0.04
splitting = order * (1.5 * np.linspace(0, 1, 100_000) ** 2 - 0.5)
pake = np.histogram([splitting, -splitting], EDGES, density=True)[0]
assert np.abs(found.line.value - pake).mean() < 0.1 * pake.mean()

_, axes = pyplot.subplots(figsize=(6, 3), layout="constrained")
axes.plot(frequency, pake, label="Pake pattern")
axes.errorbar(frequency, found.line.value, found.line.error, fmt=".", label="radial droplet")
axes.set(xlabel="frequency / splitting of a perfect nematic", ylabel="intensity")
axes.legend()
pyplot.savefig("nmr.svg")
