"""The force between two particles with Saturn rings, against their distance and their angle to the director."""

import numpy as np
from matplotlib import pyplot

import lebwohl

SIDE, RADIUS = 64, 4.0


def repulsion(x: int, z: int) -> float:
    """For the second particle so many sites from the first. Amid eight sites, a lone particle feels no ripple."""
    first = (SIDE - 1) / 2 - np.array([x // 2, 0, z // 2])
    pair = [{"centre": centre, "radius": RADIUS, "anchoring": 2} for centre in (first, first + np.array([x, 0, z]))]
    # The walls hold the far director along z.
    cell = lebwohl.System(SIDE, geometry="film", particles=pair, seed=1)
    assert cell.relax(1e-4).has_converged
    # At the equator the spins stand on the surface, and just beyond the ring they lie along z.
    on_it, beyond = (cell.spins[int(first[0] - out), SIDE // 2, int(first[2]), 2] for out in (RADIUS - 1, RADIUS + 3))
    assert abs(on_it) < 0.5 < abs(beyond)
    forces = cell.particle_forces(pair)
    return float((forces[1] - forces[0]) @ [x, 0, z] / (2 * np.hypot(x, z)))


# Far apart, two quadrupoles have an energy in proportion to P4(cos θ) / r⁵.
distances = np.array([16, 18, 20, 22, 24])
side_by_side = np.array([repulsion(distance, 0) for distance in distances])
power = np.polyfit(np.log(distances), np.log(side_by_side), 1)[0]
print(f"the force falls with the power {power:.2f} of the distance")
assert abs(power + 6) < 0.5

offsets = np.array([(0, 20), (5, 19), (12, 16), (14, 14), (16, 12), (19, 5), (20, 0)])
angles = np.arctan2(*offsets.T)
around = np.array([repulsion(x, z) * (np.hypot(x, z) / 20) ** 6 for x, z in offsets])
p4 = np.polynomial.Legendre.basis(4)
# Near the zeros of P4 the higher multipoles decide the sign.
is_clear = np.abs(p4(np.cos(angles))) > 0.3
assert (np.sign(around) == np.sign(p4(np.cos(angles))))[is_clear].all()

_, (left, right) = pyplot.subplots(1, 2, figsize=(8, 3), layout="constrained")
left.loglog(distances, side_by_side, "o", distances, side_by_side[2] * (distances / 20.0) ** -6, "k-")
left.set(xlabel="distance / sites, side by side", ylabel="repulsion / J per site")
left.set_xticks(distances, distances, minor=True)
degrees = np.arange(91)
right.plot(np.degrees(angles), around, "o", label="lattice")
right.plot(degrees, around[0] * p4(np.cos(np.radians(degrees))), "k-", label="quadrupoles")
right.set(xlabel="angle to the director / degrees", ylabel="repulsion at 20 sites")
right.legend()
pyplot.savefig("quadrupoles.svg")
