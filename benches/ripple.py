"""How a lone particle's relaxed energy depends on its place among the sites. It needs the installed package."""

import itertools

import numpy as np

import lebwohl

SIDE, RADIUS = 24, 5.0
# Towards a face, an edge and a corner of the cube around a site.
WAYS = np.array([(1, 0, 0), (0, 0, 1), (1, 1, 0), (1, 0, 1), (1, 1, 1)])
SHIFTS = [np.zeros(3), *(part * way for part, way in itertools.product((0.25, 0.5), WAYS))]


def ripple(edge: float, anchoring: float) -> float:
    energies = []
    for shift in SHIFTS:
        particle = {"centre": (SIDE - 1) / 2 - shift, "radius": RADIUS, "anchoring": anchoring}
        cell = lebwohl.System(SIDE, geometry="film", particles=[particle], particle_edge=edge, seed=1)
        per_spin = lebwohl.run(cell, sampler="relax", tolerance=1e-3).energy.value
        energies.append(per_spin * SIDE * SIDE * (SIDE - 2))
    return float(np.ptp(energies))


for edge in (2, 3, 4, 6):
    print(f"edge {edge}:", ", ".join(f"{ripple(edge, hold):.2f} J at the anchoring {hold}" for hold in (0.3, 2, -2)))
