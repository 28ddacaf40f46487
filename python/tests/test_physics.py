"""The numbers, against freud, emcee, closed forms and plain NumPy."""

import emcee
import freud
import numpy as np
import pytest

import lebwohl
from lebwohl import System


@pytest.fixture
def nematic():
    system = System((10, 6, 8), seed=2, precision="f64", site_fields=True)
    system.metropolis(0.8, 1000)
    return system


def p2(cosine):
    return 1.5 * cosine**2 - 0.5


def test_the_order_tensor_and_the_director_are_those_of_freud(nematic):
    theirs, ours = freud.order.Nematic().compute(nematic.spins.reshape(-1, 3)), nematic.observe()
    # freud works in single precision.
    np.testing.assert_allclose(ours.order_tensor, theirs.nematic_tensor, atol=1e-5)
    np.testing.assert_allclose(nematic.order_tensors().reshape(-1, 3, 3), theirs.particle_tensor, atol=1e-5)
    assert ours.order == pytest.approx(theirs.order, abs=1e-5)
    assert abs(ours.director @ theirs.director) == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("memory", [0.0, 0.8, 0.97])
def test_the_correlation_time_is_that_of_emcee_and_of_the_closed_form(memory):
    series = np.random.default_rng(3).normal(size=400_000)
    for index in range(1, len(series)):
        series[index] += memory * series[index - 1]
    mean, exact = lebwohl.estimate(series), 0.5 + memory / (1 - memory)
    # Sokal's error of a sum over five correlation times on each side, or over the shortest window here.
    spread = 3 * np.sqrt(2 * max(20 * exact, 1000) / len(series))
    assert mean.is_reliable and mean.value == pytest.approx(series.mean())
    assert mean.correlation_time == pytest.approx(exact, rel=spread)
    assert mean.correlation_time == pytest.approx(emcee.autocorr.integrated_time(series)[0] / 2, rel=spread)
    assert mean.error == pytest.approx(1 / (1 - memory) / np.sqrt(len(series)), rel=spread / 2)


def test_the_correlation_time_of_a_run_is_that_of_emcee():
    found = lebwohl.run(System(6, seed=1), 1.1, sampler="metropolis", steps=400_000, every=2)
    theirs = emcee.autocorr.integrated_time(found["order"][1:])[0] / 2
    assert found.order.value == pytest.approx(found["order"][1:].mean())
    assert found.order.correlation_time == pytest.approx(theirs, rel=3 * np.sqrt(40 * theirs / 200_000))


def test_a_short_or_drifting_series_is_unreliable():
    walk = lebwohl.estimate(np.random.default_rng(1).normal(size=2000).cumsum())
    assert not walk.is_reliable and "unreliable" in str(walk)


def test_arrays_are_indexed_by_x_y_and_z(nematic):
    spins, rng = nematic.spins, np.random.default_rng(4)
    fields = rng.normal(size=(*nematic.size, 3, 3))
    nematic.set_site_fields(fields)
    fields = (fields + fields.swapaxes(3, 4)) / 2 - np.trace(fields, axis1=3, axis2=4)[..., None, None] * np.eye(3) / 3
    gradient = np.einsum("...ij,...j", fields, spins)
    energy = (gradient * spins).sum(-1) / 2
    for neighbours in (np.roll(spins, shift, axis) for axis in range(3) for shift in (1, -1)):
        cosine = (spins * neighbours).sum(-1)
        energy -= p2(cosine) / 2
        gradient -= 3 * cosine[..., None] * neighbours
    torques, energies = nematic.torques_and_energies()
    np.testing.assert_allclose(energies, energy, atol=1e-12)
    np.testing.assert_allclose(torques, np.cross(gradient, spins), atol=1e-12)

    modes = np.fft.fftn(nematic.order_tensors(), axes=(0, 1, 2)) / nematic.free_sites
    np.testing.assert_allclose(nematic.order_mode((1, 2, -3)), modes[1, 2, -3], atol=1e-12)
    nematic.step(0.01, 20)
    cosine = (spins * nematic.spins).sum(-1)
    assert nematic.correlate(spins) == pytest.approx((cosine.mean(), p2(cosine).mean()))
    assert nematic.order_p4((0, 2, 0)) == pytest.approx(np.polynomial.Legendre.basis(4)(nematic.spins[..., 1]).mean())


def test_pierced_faces_and_local_order_follow_their_definitions():
    system = System((6, 4, 8), seed=1, precision="f64")
    spins, tensors = system.spins, system.order_tensors()
    for axis, (a, b) in enumerate([(1, 2), (2, 0), (0, 1)]):
        ring = [spins, np.roll(spins, -1, a), np.roll(spins, (-1, -1), (a, b)), np.roll(spins, -1, b)]
        product = np.prod([(ring[index] * ring[index - 1]).sum(-1) for index in range(4)], axis=0)
        np.testing.assert_array_equal(system.defects()[..., axis], product < 0)
    around = tensors + sum(np.roll(tensors, shift, axis) for axis in range(3) for shift in (1, -1))
    for order in system.local_order()[0], lebwohl.OrderField.local(system).order:
        np.testing.assert_allclose(order, np.linalg.eigvalsh(around / 7)[..., 2], atol=1e-9)


def test_walls_stay_where_they_are_put():
    system, kinds = System((4, 6, 2), confined=True), np.zeros((4, 6, 2), int)
    kinds[3, 1], kinds[0, 5, 1] = lebwohl.PINNED, lebwohl.EMPTY
    system.set_sites(kinds, np.full(kinds.shape, -2.0))
    before = system.spins
    system.brownian(1.0, 0.01, 10)
    np.testing.assert_array_equal((system.spins == before).all(-1), kinds != lebwohl.FREE)
    np.testing.assert_array_equal(system.kinds, kinds)
    np.testing.assert_array_equal(system.anchorings, np.array([1, -2, 0])[kinds])


def test_the_texture_of_a_system_leaves_out_its_walls():
    cell = lebwohl.System((4, 4, 12), geometry="planar")
    free = np.asarray(cell.spins) * (np.arange(12) % 11 != 0)[:, None]
    seen = lebwohl.texture(cell, polarizer=45)
    np.testing.assert_allclose(seen, lebwohl.texture(free, polarizer=45), atol=1e-6)
    np.testing.assert_allclose(seen, np.sin(np.pi * 0.2 * 100 / 550) ** 2, atol=1e-6)


def test_a_texture_has_both_closed_forms():
    azimuth = np.linspace(0, 1.5, 15).reshape(5, 3, 1) + np.zeros(40)
    slabs = np.stack([np.cos(azimuth), np.sin(azimuth), 0 * azimuth], axis=-1)
    expected = np.sin(2 * azimuth[..., 0]) ** 2 * np.sin(np.pi * 0.2 * 400 / 550) ** 2
    np.testing.assert_allclose(lebwohl.texture(slabs), expected, atol=1e-12)
    assert lebwohl.texture(slabs, wavelength=None, magnification=2).shape == (10, 6, 3)

    turn = (np.arange(2000) + 0.5) / 2000 * np.pi / 2
    u, twisted = 2 * 0.2 * 2000 / 550, np.stack([np.cos(turn), np.sin(turn), 0 * turn], axis=-1)
    expected = 1 - np.sin(np.pi / 2 * np.hypot(1, u)) ** 2 / (1 + u * u)
    assert lebwohl.texture(twisted[None, None], spacing=1.0)[0, 0] == pytest.approx(expected, abs=1e-5)


def test_cold_frank_constants_are_three_and_ten_times_p4():
    found = lebwohl.elastic_constants(System(8, seed=1, p4=0.1), 0.01, steps=100_000)
    for constant in found.splay, found.twist, found.bend:
        # Heat softens them by about T.
        assert constant.value == pytest.approx(4.0, abs=4 * constant.error + 0.02) and constant.error < 0.1


def test_the_transition_agrees_with_a_canonical_scan():
    found = lebwohl.transition(System(6, seed=1, start="aligned"), sweeps=40_000)
    table = lebwohl.scan(System(6, seed=2), [1.1, 1.15], sampler="overrelax", steps=200_000)
    for row, temperature in enumerate(table["temperature"]):
        for name, mean in found.at(temperature).items():
            assert mean.value == pytest.approx(
                table[name][row], abs=4 * np.hypot(mean.error, table[f"{name}_error"][row])
            )
    with pytest.raises(lebwohl.Error, match="range"):
        found.at(0.1)


def test_overrelax_samples_quartic_bonds_with_the_sweeps_of_sample():
    system, twin = System(8, p4=0.2, seed=1), System(8, p4=0.2, seed=1)
    found = lebwohl.run(system, 1.3, sampler="overrelax", equilibrate=1000, steps=40_000)
    # The known answer is -0.7171(9), in tests/data/models.tsv.
    assert abs(found.energy.value + 0.7171) < 4 * np.hypot(found.energy.error, 0.0009)
    twin.metropolis(1.3, 1000)
    twin.sample(1.3, 40_000)
    np.testing.assert_array_equal(system.spins, twin.spins)
