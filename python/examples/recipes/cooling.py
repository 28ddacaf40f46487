"""The disclinations that are left after cooling through the transition, against the time that the cooling took."""

import numpy as np
from matplotlib import pyplot

import lebwohl

durations = np.array([250, 500, 1000, 2000])
densities, errors = [], []
for steps in durations:
    systems = [lebwohl.System(48, seed=seed) for seed in range(4)]
    found = lebwohl.run(systems, [(0, 1.3), (steps, 0.3)], sampler="brownian", equilibrate=100, every=250)
    densities.append(found["defect_density"][-1])
    errors.append(found["defect_density_error"][-1])

# Domains grow as the root of the time, so the length of line in a volume falls about as 1 / time.
exponent = -np.polyfit(np.log(durations), np.log(densities), 1)[0]
print(f"the density falls with the exponent {exponent:.2f}")
assert 0.8 < exponent < 1.3

_, axes = pyplot.subplots(figsize=(5, 3.5), layout="constrained")
rates = 1.0 / (0.01 * durations)
axes.errorbar(rates, densities, errors, fmt="o")
axes.loglog(rates, densities[1] * rates / rates[1], label="in proportion to the rate")
axes.set(xlabel="rate of cooling, -dT/dt", ylabel="pierced faces per site")
axes.set_xticks(rates, [f"{rate:g}" for rate in rates])
axes.tick_params("x", which="minor", labelbottom=False)
axes.legend()
pyplot.savefig("cooling.svg")
