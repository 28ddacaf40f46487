"""A cell whose walls differ in their pretilt and in their strength."""

import numpy as np

import lebwohl

low, high = np.radians([5, 30])
walls: list[dict[str, object]] = [
    {"shape": "box", "to": (11, 11, 0), "easy": (np.cos(low), 0, np.sin(low)), "anchoring": 0.25},
    {"shape": "box", "from": (0, 0, 14), "easy": (np.cos(high), 0, np.sin(high))},
]
cell = lebwohl.System((12, 12, 15), walls=walls, seed=1)
profile = lebwohl.run(cell, 0.02, sampler="overrelax", profile=True).profile
assert profile is not None

# The bonds are 14 springs in a row, and the one to the weak wall is as soft as four.
expected = 5 + (30 - 5) * (profile["position"] + 3) / 17
assert np.abs(90 - profile["tilt"] - expected).max() < 0.2
profile.save("pretilt.svg")
