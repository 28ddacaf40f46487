"""Spins that are frozen in random directions destroy the long-range order of a nematic."""

from matplotlib import pyplot

import lebwohl

_, axes = pyplot.subplots(figsize=(5, 3.5), layout="constrained")
far = {}
for fraction in (0.0, 0.1, 0.2, 0.3):
    # Each seed is another realization, and the errors come from their scatter.
    systems = [lebwohl.System(16, frozen=fraction, seed=seed) for seed in range(8)]
    lebwohl.run(systems, [(0, 1.2), (20_000, 0.7)], sampler="overrelax", equilibrate=0, every=20_000)
    found = lebwohl.run(systems, 0.7, sampler="overrelax", steps=60_000, every=200, structure=True)
    assert found.structure is not None
    r, g2, error = (found.structure[name] for name in ("r", "g2", "g2_error"))
    axes.errorbar(r, g2, error, label=f"{fraction:.0%} frozen: order {found.order.value:.2f}")
    far[fraction] = g2[r > 7.9][0]
    print(f"{fraction:.0%} frozen: order {found.order}")
    if fraction == 0:
        # Three bonds for each spin make its energy, and far apart two spins share only the director.
        assert abs(g2[1] + found.energy.value / 3) < 1e-6
        assert abs(far[0] - found.order.value**2) < 0.01

assert far[0] > far[0.1] > far[0.2] > far[0.3]
axes.set(xlabel="r / sites", ylabel="G2(r)")
axes.legend()
pyplot.savefig("frozen.svg")
