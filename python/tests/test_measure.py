"""The user's own measurements."""

import threading

import numpy as np
import pytest

import lebwohl
from lebwohl import System

brief = pytest.mark.filterwarnings("ignore::lebwohl.ReliabilityWarning")


def zz(system):
    return (system.spins[..., 2] ** 2).mean()


def layers(system):
    return (system.spins[..., 2] ** 2).mean(axis=(0, 1))


def in_field(strength):
    """The mean of z² for a lone spin at T = 1."""
    z = (np.arange(20_000) + 0.5) / 20_000
    return np.average(z**2, weights=np.exp(1.5 * strength * z**2))


def test_a_number_and_an_array_have_the_exact_means_of_lone_spins():
    systems = [System(6, seed=seed, coupling=0) for seed in range(3)]
    for system in systems:
        system.set_field([0, 0, 1], 2.0)
    found = lebwohl.run(systems, 1.0, sampler="overrelax", steps=8000, measure={"zz": zz, "layers": layers})
    assert found.zz.is_reliable and abs(found.zz.value - in_field(2.0)) < 4 * found.zz.error < 0.004
    assert found["layers"].shape == (801, 6) and found["zz"][-1] == zz(systems[0])
    assert found.layers.is_reliable and (abs(found.layers.value - in_field(2.0)) < 4 * found.layers.error).all()
    assert found.layers[2].value == found.layers.value[2] and "layers[:]" in repr(found)


def test_a_scan_measures_at_each_point():
    system, fields = System(6, seed=1, coupling=0), [-1.0, 0.0, 2.0]
    found = lebwohl.scan(system, 1.0, field=fields, steps=8000, measure={"zz": zz, "layers": layers}, profile=True)
    assert (abs(found["zz"] - [in_field(h) for h in fields]) < 4 * found["zz_error"]).all()
    assert found["layers"].shape == found["layers_error"].shape == (3, 6) and found.structure is None
    normal_order = found.profile["normal_order"].reshape(3, 6)
    np.testing.assert_allclose(1.5 * found["layers"] - 0.5, normal_order, atol=1e-6)


def test_a_slow_measurement_gets_its_own_warning():
    calls = iter(range(10**6))
    with pytest.warns(lebwohl.ReliabilityWarning, match="clock"):
        found = lebwohl.run(System(6, seed=1), 0.6, sampler="overrelax", measure={"clock": lambda _: next(calls)})
    assert found.order.is_reliable and not found.clock.is_reliable


@brief
def test_a_function_runs_in_the_callers_thread_and_cannot_change_the_run():
    kept = []

    def meddle(system):
        kept.append((threading.current_thread(), system, system.save()))
        return 0

    measure = {"scramble": lambda system: system.randomize() or 0, "meddle": meddle, "zz": zz}
    plain = lebwohl.run(System(4, seed=1), steps=100, measure={"zz": zz})
    found = lebwohl.run(System(4, seed=1), steps=100, measure=measure)
    assert all((found[name] == plain[name]).all() for name in plain)
    assert all(thread is threading.current_thread() and system.save() == then for thread, system, then in kept)


@pytest.mark.parametrize("study", [lebwohl.run, lebwohl.scan])
def test_an_exception_reaches_the_caller_unchanged(study):
    error = LookupError("mine")

    def fail(system):
        raise error

    systems = [System(4, seed=seed) for seed in range(3)]
    before = systems[0].save()
    with pytest.raises(LookupError) as caught:
        study(systems, 1.0, measure={"fail": fail})
    assert caught.value is error and caught.traceback[-1].name == "fail" and systems[0].save() == before


@pytest.mark.parametrize(
    ("measure", "kind", "cause"),
    [
        ({"order": zz}, lebwohl.Error, "another name"),
        ({"plot": zz}, lebwohl.Error, "another name"),
        ({"profile": zz}, lebwohl.Error, "another name"),
        ({"a b": zz}, lebwohl.Error, "cannot name"),
        ({"zz": lambda system: "text"}, lebwohl.Error, "zz"),
        ({"zz": lambda system: None}, lebwohl.Error, "zz"),
        ({"zz": lambda system: 1j}, lebwohl.Error, "zz"),
        ({"zz": 3}, TypeError, "functions"),
        (zz, TypeError, "functions"),
    ],
)
def test_a_bad_measurement_is_refused(measure, kind, cause):
    with pytest.raises(kind, match=cause):
        lebwohl.run(System(4), equilibrate=0, measure=measure)


@brief
def test_a_measurement_cannot_take_the_name_of_a_probes_estimate():
    system = System(4, seed=1, start="aligned")
    for name, probe in (("twist", "frank"), ("stiffness", "stiffness"), ("correlation_length", "structure")):
        with pytest.raises(lebwohl.Error, match="another name"):
            lebwohl.run(system, 0.1, steps=200, measure={name: zz}, **{probe: True})
    assert lebwohl.run(system, 0.1, steps=200, measure={"twist": zz}).twist.value <= 1


@brief
def test_a_checkpoint_that_fails_at_the_end_costs_no_result(tmp_path):
    folder = tmp_path / "scratch"
    folder.mkdir()

    def purge(system):
        if folder.exists():
            folder.rename(tmp_path / "gone")
        return 0.0

    plain = lebwohl.run(System(4, seed=1), steps=200)
    with pytest.raises(OSError, match="job.ckpt") as caught:
        lebwohl.run(System(4, seed=1), steps=200, measure={"purge": purge}, checkpoint=folder / "job.ckpt")
    assert caught.value.result.energy.value == plain.energy.value
