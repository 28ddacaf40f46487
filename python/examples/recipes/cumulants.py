"""The critical point of the Heisenberg model, where the cumulants of all sizes cross. Ctrl-C loses nothing."""

import numpy as np
from matplotlib import pyplot

import lebwohl

_, axes = pyplot.subplots(figsize=(5, 3.5), layout="constrained")
cumulants = {}
for side in (8, 12, 16):
    system = lebwohl.System(side, model="heisenberg", seed=1)
    curves = lebwohl.scan(
        system, [1.47, 1.45, 1.43, 1.41], sampler="overrelax", steps=300_000, reweight=True, checkpoint=f"{side}.ckpt"
    ).reweight
    temperature, cumulants[side] = curves["temperature"], curves["magnetization_binder"]
    error = curves["magnetization_binder_error"]
    axes.fill_between(temperature, cumulants[side] - error, cumulants[side] + error, label=f"L = {side}")

crossing = temperature[np.abs(cumulants[16] - cumulants[8]).argmin()]
print(f"the cumulants cross at T = {crossing:.3f}")
assert abs(crossing - 1.443) < 0.005

axes.set(xlabel="temperature", ylabel="Binder cumulant of the magnetization")
axes.legend()
pyplot.savefig("cumulants.svg")
