"""Walls, disorder, protocols, stiffness and reweighting, as Python spells them."""

import pickle

import numpy as np
import pymbar
import pytest

import lebwohl
from lebwohl import System

pytestmark = pytest.mark.filterwarnings("ignore::lebwohl.ReliabilityWarning")


def test_a_system_with_walls_and_disorder_prints_and_pickles_as_itself():
    wall = {
        "shape": "ellipsoid",
        "radius": np.float64(4.2),
        "outside": True,
        "easy": np.array([1, 0, 0.5]),
        "centre": None,
    }
    system = System(11, walls=[wall], frozen=0.1, vacancies=0.05, random_anisotropy=0.3, disorder_seed=4, seed=1)
    for twin in (eval(repr(system)), System(**system.config), pickle.loads(pickle.dumps(system))):
        assert twin.save() == system.save() and repr(twin) == repr(system)
    with pytest.raises(lebwohl.Error, match="wall 2 of walls holds no site"):
        System(8, walls=[wall, {"shape": "ellipsoid", "radius": 0.1}])


def test_only_the_same_disorder_or_a_declaration_makes_realizations():
    def run(fractions, **settings):
        systems = [System(6, vacancies=fraction, seed=seed) for seed, fraction in enumerate(fractions)]
        return lebwohl.run(systems, 0.8, sampler="overrelax", steps=500, **settings)

    assert any("realizations" in line for line in run([0.1] * 4).findings)
    with pytest.raises(lebwohl.Error, match="realizations"):
        run([0.1, 0.2])
    assert run([0.1, 0.2], realizations=True).energy.error > 0.1


def test_a_protocol_keeps_the_direction_of_the_systems_field_and_pools_measurements(tmp_path):
    systems = [System(6, seed=seed) for seed in range(4)]
    for system in systems:
        system.set_field([1, 0, 0], 0.0)
    squares = {"squares": lambda system: (system.spins**2).mean(axis=(0, 1, 2))}
    found = lebwohl.run(systems, np.array([(0, 2.0), (300, 1.5)]), field=[(0, 0), (300, 5)], measure=squares)
    assert found["step"][-1] == 300 and found["bath"][15] == 1.75 and not found.warnings
    assert found["squares"][-1, 0] > 0.8 and found["squares_error"].shape == (31, 3)
    found.save("ramp.csv")
    assert lebwohl.load("ramp.csv")["squares"].tolist() == found["squares"].tolist()


def test_the_stiffness_is_the_mean_of_its_sums():
    def terms(system):
        curvature, torque = system.stiffness_sums()
        return (curvature - (torque**2).sum(axis=1) / 0.4)[:2].mean() / (2 * 144)

    plane = System((12, 12, 1), vacancies=0.05, seed=1)
    found = lebwohl.run(plane, 0.4, sampler="overrelax", steps=2000, stiffness=True, measure={"own": terms})
    assert found.stiffness.value == pytest.approx(found.own.value, abs=1e-9)


def test_reweighting_agrees_with_pymbar_on_the_same_samples():
    samples = []

    def keep(system):
        state = system.observe()
        samples.append((state.energy, state.order))
        return state.order**2

    temperatures = np.array([1.3, 1.2, 1.12, 1.04])
    found = lebwohl.scan(
        System(6, seed=1), temperatures, sampler="overrelax", steps=200_000, every=50, measure={"square": keep}
    )
    found = pickle.loads(pickle.dumps(found))
    # The first sample of each point ends its equilibration.
    energies, orders = np.reshape(samples, (4, -1, 2))[:, 1:].reshape(-1, 2).T
    mbar = pymbar.MBAR(216 * energies / temperatures[:, None], [4000] * 4)
    for temperature in (1.05, 1.15, 1.27):
        ours = found.at(temperature)
        for name, values in [("energy", energies), ("order", orders), ("square", orders**2)]:
            theirs = mbar.compute_expectations(values, 216 * energies / temperature)
            assert abs(ours[name].value - theirs["mu"][0]) < 0.1 * theirs["sigma"][0]
            assert 0.6 < ours[name].error / theirs["sigma"][0] < 1.6
    with pytest.raises(lebwohl.Error, match="do not cover"):
        found.at(0.9)


def test_polar_rotors_with_a_solute_print_pickle_and_draw_as_themselves():
    system = System((8, 8, 1), p1=0.3, flexo=0.1, components=2, solute=0.25, solute_strength=0.5, seed=1)
    for twin in (eval(repr(system)), System(**system.config)):
        assert twin.save() == system.save()
    system.set_polar_field([0, 1, 0], 0.7)
    system.reseed(5)
    twin = pickle.loads(pickle.dumps(system))
    assert twin.save() == system.save() and twin.polar_field == ((0, 1, 0), 0.7)
    assert (eval(repr(system)).strengths == system.strengths).all() and (system.strengths == 0.5).sum() == 16

    found = lebwohl.run(system, 0.3, sampler="overrelax", steps=2000, average=True)
    assert found.solute_order.value < found.solvent_order.value and found.magnetization_binder.value > 0.66
    found.average.write("mean.vtk")
    spins = lebwohl.OrderField.read("mean.vtk").polarization
    assert (spins == found.average.polarization).all() and spins[..., 1].mean() > 0.8
    assert "mean spins" in found.average.slice().svg and found.average.plot().axes


def test_strengths_scale_the_bonds_as_numpy_does():
    system = System((6, 4, 8), p1=0.2, confined=True, precision="f64", seed=2)
    strengths = np.random.default_rng(1).uniform(-1, 2, system.size)
    system.set_strengths(strengths)
    spins, energy = system.spins, 0
    for axis in range(3):
        cosines = (spins * np.roll(spins, 1, axis)).sum(-1)
        energy -= (strengths * np.roll(strengths, 1, axis) * (1.5 * cosines**2 - 0.5 + 0.2 * cosines)).mean()
    assert system.observe().energy == pytest.approx(energy, abs=1e-12)
    with pytest.raises(lebwohl.Error, match="set_polar_field"):
        lebwohl.run(system, 1.0, polar_field=0.5)
