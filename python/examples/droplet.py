"""A radial droplet: its mean director, the ring at its heart, and its texture between crossed polarizers."""

import lebwohl

droplet = lebwohl.System(32, geometry="droplet", seed=1)
found = lebwohl.run(droplet, 0.3, sampler="overrelax", equilibrate=3000, steps=10_000, average=True)
mean = found.average
assert mean is not None
print("energy", found.energy)
print(lebwohl.disclinations(mean))

mean.slice("y").save("droplet-slice.svg")
mean.texture().save("droplet-texture.svg")
light = lebwohl.texture(mean.director, spacing=100.0, wavelength=550.0)
print(f"{light.mean():.1%} of green light passes")
