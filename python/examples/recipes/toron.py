"""One toron in a cholesteric that homeotropic walls have unwound."""

import numpy as np
from matplotlib import pyplot

import lebwohl

SIDE, BONDS, PITCH = 56, 20, 42.0
cell = lebwohl.System((SIDE, SIDE, BONDS + 1), geometry="film", pitch=PITCH, seed=1)

# A toron cannot grow from the uniform state, so it needs a seed: a half turn along each radius, in the helix's own sense.
x, y, z = np.indices(cell.size) - np.reshape([SIDE / 2 - 0.5, SIDE / 2 - 0.5, BONDS / 2], (3, 1, 1, 1))
reach = PITCH / 3 * np.sqrt(np.clip(1 - (z / (0.4 * BONDS)) ** 2, 1e-9, 1))
tilt, azimuth = np.pi * np.clip(1 - np.hypot(x, y) / reach, 0, 1), np.arctan2(y, x)
cell.spins = np.stack([-np.sin(tilt) * np.sin(azimuth), np.sin(tilt) * np.cos(azimuth), np.cos(tilt)], axis=-1)
print(lebwohl.run(cell, sampler="relax", tolerance=1e-4))

# The skyrmion number counts how often the middle plane covers the sphere. Each square of sites has two triangles.
here = cell.spins[:, :, BONDS // 2]
right, far, up = (np.roll(here, shift, (0, 1)) for shift in ((-1, 0), (-1, -1), (0, -1)))
area = sum(
    2 * np.arctan2((here * np.cross(a, b)).sum(-1), 1 + (here * a + a * b + b * here).sum(-1)).sum()
    for a, b in ((right, far), (far, up))
)
print(f"skyrmion number {area / (4 * np.pi):.3f}")
assert abs(abs(area) / (4 * np.pi) - 1) < 1e-3
assert here[0, :, 2].min() > 0.98  # it has not spread into a finger
assert len(lebwohl.disclinations(cell).lines) == 2  # a ring closes it at each end

figure, (seen, cut) = pyplot.subplots(1, 2, figsize=(9, 3.4), width_ratios=(2, 3), layout="constrained")
lebwohl.OrderField.local(cell).texture(spacing=250).plot(ax=seen)
lebwohl.OrderField.local(cell).plot(ax=cut)
pyplot.savefig("toron.svg")
