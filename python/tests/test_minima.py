"""Relaxation, fields that vary in space, and particles."""

import pickle

import numpy as np
import pytest

import lebwohl
from lebwohl import System


def test_a_hybrid_cell_relaxes_to_an_even_turn():
    cell = System((2, 2, 12), geometry="hybrid", start="random", precision="f64", seed=1)
    found = lebwohl.run(cell, sampler="relax", tolerance=1e-10)
    assert np.allclose(np.abs(np.diff(np.arccos(np.abs(cell.spins[0, 0, :, 2]).clip(0, 1)))), np.pi / 22, atol=1e-7)
    assert found.energy.error == 0 and found.largest_torque.value < 1e-10


def test_a_field_map_of_vectors_is_indexed_as_the_spins_are():
    vectors = np.random.default_rng(1).normal(size=(4, 6, 2, 3))
    np.save("field.npy", vectors)
    system = System((4, 6, 2), coupling=0, field_map="field.npy", precision="f64", seed=1)
    assert system.observe().energy == pytest.approx(
        -(1.5 * (system.spins * vectors).sum(-1) ** 2 - 0.5 * (vectors**2).sum(-1)).mean()
    )


def test_a_particles_force_is_the_slope_of_the_energy_and_outlives_a_pickle():
    system = System(12, confined=True, site_fields=True, precision="f64", seed=1)
    pair = np.array([[1.2, 5.1, 6.3, 3, 1], [6.4, 6.2, 5.5, 2, -1]])

    def energy(shift):
        system.set_particles(pair + np.outer([0, 1], [0, shift, 0, 0, 0]))
        return 12**3 * system.observe().energy

    slope = (energy(1e-5) - energy(-1e-5)) / 2e-5
    system.set_particles(pair)
    assert system.particle_forces(pair)[1, 1] == pytest.approx(-slope, rel=1e-6)
    assert (pickle.loads(pickle.dumps(system)).particle_forces(pair) == system.particle_forces(pair)).all()
    with pytest.raises(lebwohl.Error, match="particles"):
        system.particle_forces(pair + 1)


def test_moving_particles_keeps_their_edge_and_their_cell():
    one = [{"centre": (5.5, 5.5, 5.5), "radius": 2}]
    film = System(12, geometry="film", particles=one, particle_edge=2)
    before = film.observe().energy
    film.set_particles(one)
    with pytest.raises(lebwohl.Error, match="through the wall"):
        film.set_particles([[5, 5, 0, 2, 1]])
    assert film.observe().energy == before


def test_a_saved_state_takes_its_particles_again():
    one = [{"centre": (5.2, 5.5, 5.5), "radius": 2}]
    system = System(12, particles=one, seed=1)
    with pytest.warns(UserWarning, match="again"):
        system.write("state.csv")
    assert np.allclose(lebwohl.read("state.csv", particles=one).particle_forces(one), system.particle_forces(one))
