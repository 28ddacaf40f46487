"""A twisted pixel between crossed polarizers, switched on and off."""

import numpy as np
from matplotlib import pyplot

import lebwohl

BONDS = 20  # from wall to wall
SPACING = 200.0  # nm, so that the cell is 4 µm thick
BIREFRINGENCE = 0.119  # the first maximum of the light at 550 nm
MILLISECONDS = 3 * 0.1 * (SPACING * 1e-9) ** 2 / 10e-12 * 1e3  # 3 γ a² / K, for 0.1 Pa s and 10 pN

# A pretilt of five degrees decides which way the spins rise.
walls: list[dict[str, object]] = [
    {"shape": "box", "to": (3, 3, 0), "easy": (1, 0, 0.087)},
    {"shape": "box", "from": (0, 0, BONDS), "easy": (0, 1, 0.087)},
]


def light(cell: lebwohl.System) -> float:
    return float(lebwohl.texture(cell.spins[:, :, : BONDS + 1], 1.5, 1.5 + BIREFRINGENCE, SPACING).mean())


def tilt(cell: lebwohl.System) -> float:
    return float(cell.spins[:, :, BONDS // 2, 2].mean())


cells = [lebwohl.System((4, 4, BONDS + 1), walls=walls, seed=seed) for seed in range(8)]
pulse = [(1000, 0.0), (1000, 0.25), (4000, 0.25), (4000, 0.0)]
measure = {"light": light, "tilt": tilt}
found = lebwohl.run(cells, 0.005, field=pulse, sampler="brownian", steps=16_000, every=100, measure=measure)

# At rest the light is that of Gooch and Tarry's formula, and in the field the cell is dark.
u = 2 * BIREFRINGENCE * BONDS * SPACING / 550
assert abs(found["light"][0] - (1 - np.sin(np.pi / 2 * np.hypot(1, u)) ** 2 / (1 + u * u))) < 0.02
assert found["light"][40] < 0.05
# The last of the tilt decays at the rate K (π² - twist²) / (γ d²), with K = 3 and γ = 1 on the lattice.
late = slice(70, 110)
rate = -np.polyfit(found["time"][late], np.log(found["tilt"][late] - found["tilt"][:10].mean()), 1)[0]
print(f"the pixel relaxes in {MILLISECONDS / rate:.1f} ms")
assert abs(rate / (3 * 0.75 * np.pi**2 / BONDS**2) - 1) < 0.1

_, axes = pyplot.subplots(figsize=(6, 3), layout="constrained")
axes.errorbar(found["time"] * MILLISECONDS, found["light"], found["light_error"])
axes.axvspan(10 * MILLISECONDS, 40 * MILLISECONDS, color="0.9", label="field on")
axes.set(xlabel="time / ms", ylabel="transmission")
axes.legend()
pyplot.savefig("pixel.svg")
