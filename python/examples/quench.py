"""A quench from random spins to T = 0.3, after which the disclinations thin out as a power of the time."""

import warnings

import lebwohl

# A quench has no equilibrium averages, and the run says so. Only its decay is used here.
warnings.filterwarnings("ignore", "the run is too short|.*still drifting", lebwohl.ReliabilityWarning)

# One quench has no error of its own, so four run side by side.
# So few give a rough error, which prints as unreliable.
systems = [lebwohl.System(48, seed=seed) for seed in range(4)]
decay = lebwohl.run(systems, 0.3, sampler="brownian", equilibrate=0, steps=1000, coarsening=True).coarsening
assert decay is not None
print("the density of defects falls as 1 / time to the power", decay.exponent)

decay.save("quench.svg")
lebwohl.disclinations(systems[0]).save("quench-lines.svg")
