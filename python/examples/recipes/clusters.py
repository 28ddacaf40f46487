"""Three dozen discs move through a nematic film by Brownian dynamics, and gather into chains and clusters."""

import numpy as np
from matplotlib import pyplot
from numpy.typing import NDArray

import lebwohl

Floats = NDArray[np.float64]
SIDE, ROW, RADIUS, ANCHORING, TEMPERATURE = 120, 6, 4.0, 1.0, 0.1
CONTACT = 2 * RADIUS + 4  # where their edges meet, and their own repulsion sets in
MOBILITY_TIMES_DT = 0.1

random = np.random.default_rng(1)
film = lebwohl.System((SIDE, SIDE, 1), components=2, start="aligned", confined=True, site_fields=True, seed=1)
grid = np.indices((ROW, ROW)).reshape(2, -1).T
centres = (grid + random.uniform(0.3, 0.7, grid.shape)) * SIDE / ROW
ghosts = centres.copy()  # these get the same kicks, and do not feel the liquid


def separations(places: Floats) -> tuple[Floats, Floats]:
    """From each disc to the nearest image of each other one, and their lengths."""
    offsets = (places[:, None] - places + SIDE / 2) % SIDE - SIDE / 2
    return offsets, np.linalg.norm(offsets, axis=-1) + SIDE * np.eye(len(places))


def repulsions(places: Floats) -> Floats:
    offsets, distances = separations(places)
    return np.array(np.einsum("ijk,ij->ik", offsets, 5 * np.clip(CONTACT - distances, 0, None) / distances))


touches = []
for _ in range(3000):
    discs = np.column_stack([centres, np.tile([0, RADIUS, ANCHORING], (len(centres), 1))])
    film.set_particles(discs)
    film.sample(TEMPERATURE, 4)  # the director is much quicker than the discs
    kicks = np.sqrt(2 * TEMPERATURE * MOBILITY_TIMES_DT) * random.normal(size=grid.shape)
    centres += MOBILITY_TIMES_DT * (film.particle_forces(discs)[:, :2] + repulsions(centres)) + kicks
    ghosts += MOBILITY_TIMES_DT * repulsions(ghosts) + kicks
    touches.append([(separations(places)[1] < CONTACT + 2).sum() / 2 for places in (centres, ghosts)])

pairs, by_chance = np.mean(touches[-1000:], axis=0)
print(f"late in the run {pairs:.1f} pairs touch, and {by_chance:.1f} would without the liquid")
assert pairs > 2 * by_chance and separations(centres)[1].min() > 2 * RADIUS

film.relax(1e-3)
lebwohl.OrderField.local(film).texture(spacing=1400).plot(pyplot.figure(figsize=(4, 4), layout="constrained"))
pyplot.savefig("clusters.svg")
