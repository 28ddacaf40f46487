"""The order against temperature and field. A field rounds the transition, and moves it up."""

import numpy as np
from matplotlib import pyplot

import lebwohl

temperatures, fields = np.linspace(1.35, 1.0, 8), [0.03, 0.1, 0.2, 0.4]
tables = []
for seed, field in enumerate(fields):
    system = lebwohl.System(10, seed=seed)
    system.set_field((0, 0, 1), field)
    tables.append(lebwohl.scan(system, temperatures, sampler="overrelax", equilibrate=2000, steps=30_000))
order = np.array([table["order"] for table in tables])

figure, (curves, diagram) = pyplot.subplots(1, 2, figsize=(9, 3.8), layout="constrained")
for field, table in zip(fields, tables, strict=True):
    curves.errorbar(temperatures, table["order"], table["order_error"], fmt="o-", label=f"field {field}")
curves.set(xlabel="temperature / J", ylabel="order")
curves.legend()
figure.colorbar(diagram.contourf(temperatures, fields, order), label="order")
diagram.set(xlabel="temperature / J", ylabel="field / J")
figure.savefig("phase-diagram.png")
