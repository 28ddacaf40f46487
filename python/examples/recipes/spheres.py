"""A thin nematic layer between two spheres, which both hold the spins in their own planes."""

import lebwohl

walls = [
    {"shape": "ellipsoid", "radius": 15, "outside": True, "easy": "planar"},
    {"shape": "ellipsoid", "radius": 11, "easy": "planar"},
]
layer = lebwohl.System(32, walls=walls, seed=1)
layer.sample(0.3, 40_000)
layer.brownian(0.0, 0.01, 500)  # removes the thermal noise

# Directions along a sphere must have defects whose strengths add up to 2. A thin layer has four lines of 1/2.
lines = lebwohl.disclinations(layer)
print(lines)
assert len(lines.lines) == 4
lebwohl.OrderField.local(layer).slice().save("spheres.svg")
