"""In-plane switching: stripes of electrodes on the lower glass twist a planar cell, and light passes."""

import numpy as np
from matplotlib import pyplot
from numpy.typing import NDArray
from scipy import integrate, sparse

import lebwohl

Floats = NDArray[np.float64]
PERIOD, WIDTH, BONDS, GLASS = 96, 10, 12, 12  # in sites: of two stripes, of one, across the cell, and of each glass
SPACING = 300.0  # nm
ALONG, ACROSS, OF_GLASS, FRANK = 9.0, 4.0, 4.0, 10e-12  # permittivities, and K in newtons
RUBBING = np.radians(80)  # from x, along which the field runs
# The energy -ε₀ Δε (n·E)²/2 is -h P2 for h = ε₀ Δε E²/3, and J is K a/3. So h is this times (volts per site)².
COUPLING = 8.854e-12 * (ALONG - ACROSS) / FRANK

easy = (np.cos(RUBBING), np.sin(RUBBING), 0)
walls = [
    {"shape": "box", "to": (PERIOD - 1, 0, 0), "easy": easy},
    {"shape": "box", "from": (0, 0, BONDS), "easy": easy},
]
cell = lebwohl.System((PERIOD, 1, BONDS + 1), walls=walls, site_fields=True, precision="f64", seed=1)

# The potential lives on the same sites, and on those of the glass. Each has four pairs of differences to its neighbours.
HEIGHT = BONDS + 1 + 2 * GLASS
inside = slice(GLASS, GLASS + BONDS + 1)
ahead_x = sparse.eye(PERIOD, k=1) + sparse.eye(PERIOD, k=1 - PERIOD) - sparse.eye(PERIOD)
ahead_z = sparse.diags([np.r_[-np.ones(HEIGHT - 1), 0], np.ones(HEIGHT - 1)], [0, 1])
behind_z = sparse.eye(HEIGHT, k=-1) @ ahead_z
along_x = [sparse.kron(part, sparse.eye(HEIGHT)) for part in (ahead_x, -ahead_x.T)]
along_z = [sparse.kron(sparse.eye(PERIOD), part) for part in (ahead_z, behind_z)]
applied = np.zeros((PERIOD, HEIGHT))
applied[:WIDTH, GLASS - 2] = 0.5  # under a coat that is two sites thick
applied[PERIOD // 2 : PERIOD // 2 + WIDTH, GLASS - 2] = -0.5
floating = applied.ravel() == 0


def field_of_one_volt() -> Floats:
    """Solves div (ε grad V) = 0 with the permittivity that the director has now."""
    permittivity = np.tile(OF_GLASS * np.eye(2), (PERIOD, HEIGHT, 1, 1))
    director = cell.spins[:, 0, : BONDS + 1][..., [0, 2]]
    permittivity[:, inside] = ACROSS * np.eye(2) + (ALONG - ACROSS) * director[..., None] * director[..., None, :]
    tensor = sparse.bmat([[sparse.diags(permittivity[..., i, j].ravel()) for j in (0, 1)] for i in (0, 1)])
    gradients = [sparse.vstack([x, z]) for x in along_x for z in along_z]
    matrix = sparse.csr_array(sum(gradient.T @ tensor @ gradient for gradient in gradients))
    potential = applied.ravel().copy()
    potential[floating] = sparse.linalg.spsolve(matrix[floating][:, floating], -(matrix @ potential)[floating])
    x, z = np.mean([-gradient @ potential for gradient in gradients], axis=0).reshape(2, PERIOD, HEIGHT)[..., inside]
    field = np.zeros((*cell.size, 3))
    field[:, 0, : BONDS + 1, 0], field[:, 0, : BONDS + 1, 2] = x, z
    return field


voltages, light = np.linspace(0, 11, 12), []
per_volt = field_of_one_volt()
for volts in voltages:
    # The director and the field shape each other, so they are found in turn until both rest.
    for _ in range(40):
        field = np.sqrt(COUPLING) * volts * per_volt
        cell.set_site_fields(-3 * field[..., None] * field[..., None, :])
        cell.relax(1e-4)
        change = field_of_one_volt() - per_volt
        per_volt += change / 2  # the whole change would overshoot at the electrodes' edges
        if np.abs(change).max() < 1e-2 * np.abs(per_volt).max():
            break
    else:
        raise RuntimeError(f"the field does not settle at {volts} V")
    image = lebwohl.texture(cell.spins[:, :, : BONDS + 1], 1.5, 1.59, SPACING, polarizer=np.degrees(RUBBING))
    light.append(image.mean())

# Midway between the stripes the twist obeys φ'' cos(2φ') = h sin(2φ)/2, which SciPy solves on its own.
# The cosine is there since a bond's torque is sin(2φ')/2, and beside the walls φ' is 16 degrees.
middle, heights = PERIOD // 4 + WIDTH // 2, np.arange(BONDS + 1.0)
strength = field[middle, 0, : BONDS + 1, 0] ** 2
theory = integrate.solve_bvp(
    lambda z, state: [state[1], np.interp(z, heights, strength) * np.sin(2 * state[0]) / (2 * np.cos(2 * state[1]))],
    lambda low, high: [low[0] - RUBBING, high[0] - RUBBING],
    heights,
    [RUBBING * (1 - np.sin(np.pi * heights / BONDS) / 2), 0 * heights],
)
spins = cell.spins[middle, 0, : BONDS + 1]
gap = np.degrees(np.abs(np.arctan2(spins[:, 1], spins[:, 0]) - theory.sol(heights)[0]).max())
print(f"the light peaks at {max(light):.2f}, and the twist is within {gap:.1f} degrees of continuum theory")
assert light[0] < 1e-9 and max(light) > 0.5 and gap < 1

figure, axes = pyplot.subplots(figsize=(5, 3), layout="constrained")
axes.plot(voltages, light, "o-")
axes.set(xlabel="voltage / V", ylabel="transmission")
figure.savefig("electrodes.svg")
