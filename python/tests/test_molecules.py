"""Biaxial molecules."""

import pickle

import numpy as np
import pytest

import lebwohl


def test_the_four_orders_are_those_of_their_definitions():
    system = lebwohl.System(6, dispersion=0.35, seed=1, precision="f64")
    system.sample(0.6, 300)
    z, x = system.spins.reshape(-1, 3), system.short_axes.reshape(-1, 3)
    y = np.cross(z, x)
    q, b = z.T @ z / len(z) - np.eye(3) / 3, (x.T @ x - y.T @ y) / len(z)
    *across, director = np.linalg.eigh(q)[1].T
    second, first = np.linalg.eigh(np.array(across) @ b @ np.array(across).T)[1].T @ across
    state = system.observe()
    assert state.biaxial_tensor == pytest.approx(b, abs=1e-12)
    assert [state.order, state.phase_biaxiality, state.molecular_biaxiality, state.biaxial_order] == pytest.approx(
        [
            1.5 * director @ q @ director,
            np.sqrt(3 / 8) * (first @ q @ first - second @ q @ second),
            np.sqrt(3 / 8) * director @ b @ director,
            (first @ b @ first - second @ b @ second) / 4,
        ],
        abs=1e-10,
    )
    assert pickle.loads(pickle.dumps(state)) == state


def test_pickles_files_and_slices_have_the_short_axes():
    system = lebwohl.System((4, 4, 7), geometry="hybrid", biaxial=(0.2, 0.1), seed=1)
    system.sample(0.5, 20)
    for copy in pickle.loads(pickle.dumps(system)), lebwohl.System.from_checkpoint(system.save()):
        assert copy.save() == system.save() and copy.config["biaxial"] == (0.2, 0.1)
    system.write("state.csv")
    assert lebwohl.read("state.csv", biaxial=(0.2, 0.1)).observe() == system.observe()
    with pytest.warns(UserWarning, match="short axes were dropped"):
        lebwohl.read("state.csv")
    with pytest.warns(UserWarning, match="drops the short axes"):
        system.write("state.npy")
    picture = lebwohl.OrderField.local(system).slice()
    assert "short axis" in picture.svg and len(picture.plot().axes[0].collections) == 2


def test_an_assigned_short_axis_is_made_to_lie_across_its_spin():
    system = lebwohl.System(2, dispersion=0.3, start="aligned")
    system.short_axes = np.broadcast_to([0, 3, 4], (2, 2, 2, 3))
    assert (system.short_axes == [0, 1, 0]).all()
    with pytest.raises(lebwohl.Error, match="parallel"):
        system.short_axes = system.spins


@pytest.mark.filterwarnings("ignore:the shell")
def test_a_pickled_transition_keeps_the_order_parameters():
    found = lebwohl.transition(lebwohl.System(6, dispersion=0.3, start="aligned"), sweeps=4000)
    averages = found.at(1.1)
    assert 0 < averages["biaxial_order"].value < averages["order"].value
    assert pickle.loads(pickle.dumps(found)).at(1.1) == averages
