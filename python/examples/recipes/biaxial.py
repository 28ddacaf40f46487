"""The phase diagram of the dispersion model, whose two lines meet where the molecule is neither a rod nor a disc."""

import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from matplotlib import pyplot

import lebwohl

# These runs are too short for their errors, but find the peaks well enough for a picture.
warnings.simplefilter("ignore", lebwohl.ReliabilityWarning)
MEETING = 1 / np.sqrt(6)


def molecules(d: float) -> lebwohl.System:
    """Beyond the meeting point the third axis orders first, so it is relabelled as the long one."""
    gamma = np.sqrt(2 / 3) * d
    x, y, z = 2 * gamma**2 - 2 * gamma, 2 * gamma**2 + 2 * gamma, 1 - gamma**2
    y, z = sorted([y, z])
    coupling = z + (x + y) / 4
    biaxial = (y - x) / (4 * coupling), (y + x) / (4 * coupling)
    return lebwohl.System(10, seed=1, coupling=coupling, biaxial=biaxial, start="aligned")


def peak(d: float, name: str, temperatures: np.ndarray) -> float:
    """First on a coarse grid, and then on the reweighted curve around the best of that."""
    coarse = lebwohl.scan(molecules(d), temperatures, sampler="overrelax", equilibrate=200, steps=600, every=2)
    near = temperatures[coarse[name].argmax()] * np.linspace(0.94, 1.06, 5)
    curves = lebwohl.scan(molecules(d), near, sampler="overrelax", equilibrate=500, steps=6000, reweight=True).reweight
    assert curves is not None
    return float(curves["temperature"][curves[name].argmax()])


def transitions(d: float) -> tuple[float, float]:
    upper = peak(d, "susceptibility", np.arange(0.9, 1.9, 0.04))
    return upper, peak(d, "biaxial_susceptibility", np.geomspace(0.15, 1.1 * upper, 28))


biaxialities = [0.2, 0.3, 0.36, 0.39, MEETING, 0.43, 0.47, 0.55]
with ThreadPoolExecutor() as pool:
    upper, lower = np.transpose(list(pool.map(transitions, biaxialities)))

print(f"at d = 0.2 and 0.3: {upper[:2].round(3)} and {lower[:2].round(3)}")
print(f"the lines meet at {upper[4]:.3f} and {lower[4]:.3f}")
assert np.allclose(upper[:2], [1.119, 1.115], atol=0.03)
assert np.allclose(lower[:2], [0.18, 0.41], rtol=0.1)
assert (upper - lower).argmin() == 4 and abs(upper[4] - lower[4]) < 0.05

_, axes = pyplot.subplots(figsize=(5, 3.5), layout="constrained")
axes.plot(biaxialities, upper, "o-", label="peak of the susceptibility")
axes.plot(biaxialities, lower, "s-", label="peak of the biaxial susceptibility")
axes.axvline(MEETING, color="0.7", linestyle=":")
for place, phase in {
    (0.24, 1.25): "isotropic",
    (0.22, 0.8): "rods",
    (0.49, 1.15): "discs",
    (0.42, 0.35): "biaxial",
}.items():
    axes.annotate(phase, place)
axes.set(xlabel="biaxiality d", ylabel="temperature", ylim=(0, 2.1))
axes.legend(loc="upper left")
pyplot.savefig("biaxial.svg")
