"""Arrays, settings and refusals, as a NumPy user meets them."""

from fractions import Fraction

import numpy as np
import pytest

import lebwohl
from lebwohl import System

SIZE = (6, 4, 8)
WHOLE = np.random.default_rng(1).integers(1, 9, (*SIZE, 3))


def misaligned(array):
    shifted = np.empty(8 * array.size + 1, np.uint8)[1:].view(np.float64).reshape(array.shape)
    shifted[...] = array
    return shifted


FORMS = {
    **{code: lambda array, code=code: array.astype(code) for code in ["f8", "f4", "f2", "g", ">f8", ">f4", "i1", "u8"]},
    "list": np.ndarray.tolist,
    "fractions": np.vectorize(lambda number: Fraction(int(number)), otypes=[object]),
    "fortran": lambda array: np.asfortranarray(array, float),
    "reversed": lambda array: array[::-1, :, ::-1].astype(float)[::-1, :, ::-1],
    "gaps": lambda array: np.repeat(array, 2, axis=1).astype("f4")[:, ::2],
    "sites": lambda array: np.ascontiguousarray(array.swapaxes(0, 2), float).swapaxes(0, 2),
    "misaligned": misaligned,
}


@pytest.mark.parametrize("form", FORMS)
def test_spins_may_have_any_real_dtype_and_strides(form):
    system = System(SIZE, precision="f64")
    system.spins = FORMS[form](WHOLE)
    np.testing.assert_allclose(system.spins, WHOLE / np.linalg.norm(WHOLE, axis=-1, keepdims=True), atol=1e-15)


@pytest.mark.parametrize("size", [(8, 2, 4), (10, 4, 6), (18, 1, 2), (16, 6, 1), (1, 1, 10)])
def test_spins_in_c_order_keep_their_places(size):
    spins, system = np.ascontiguousarray(System(size).spins), System(size)
    system.spins = spins
    np.testing.assert_array_equal(system.spins, spins)


def test_a_copy_of_the_spins_refuses_to_be_written():
    with pytest.raises(ValueError, match="read-only"):
        System(4).spins[0, 0, 0] = 1, 0, 0


@pytest.mark.parametrize("shape", [(8, 4, 6, 3), (192, 3), (6, 4, 8), (3,), (), (0, 4, 8, 3)])
def test_a_wrong_shape_is_named_beside_the_right_one(shape):
    with pytest.raises(lebwohl.Error) as refusal:
        System(SIZE).spins = np.ones(shape)
    assert str(shape) in str(refusal.value) and "(6, 4, 8, 3)" in str(refusal.value)


def spoiled(number):
    spins = WHOLE.astype(type(number))
    spins[-1, -1, -1] = number
    return spins


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda system: setattr(system, "spins", spoiled(np.nan)), "NaN"),
        (lambda system: setattr(system, "spins", spoiled(0.0)), "zero vector"),
        (lambda system: setattr(system, "spins", spoiled(1j)), "real numbers"),
        (lambda system: system.step(1.0, 10), "too large"),
        (lambda system: system.step(0.01, -1), "negative"),
        (lambda system: system.metropolis(-1.0, 0), "temperature"),
        (lambda system: system.align((0, 0, 0)), "direction"),
        (lambda system: system.align((0, 1)), "direction"),
        (lambda system: system.reseed(-1), "seed"),
        (lambda system: system.set_energy(-4), "out of reach"),
        (lambda system: system.set_sites(np.zeros(SIZE)), "confined"),
        (lambda system: system.set_sites(np.full(SIZE, 0.5)), "kind"),
        (lambda system: system.restore(system.save()[:-1]), "cut short"),
        (lambda system: system.restore(System(4).save()), "another size"),
        (lambda system: lebwohl.run(system, dt=1.0), "^dt may be at most 0.125"),
        (lambda system: lebwohl.run(system, every=0), "every"),
        (lambda system: lebwohl.run(system, steps=-1), "steps"),
        (lambda system: lebwohl.run(system, spectrum=True, steps=10), "too short for spectrum"),
        (lambda system: lebwohl.run([system, system]), "same seed"),
        (lambda system: lebwohl.run([system, System(SIZE, p4=0.1)]), "different settings"),
        (lambda system: lebwohl.run([]), "no system"),
        (lambda system: lebwohl.scan(system, [1.0, np.nan]), "positive"),
        (lambda system: lebwohl.scan(system, []), "no point"),
        (lambda system: lebwohl.scan(system, 1.0, field=[0, np.inf]), "field"),
        (lambda system: lebwohl.scan(system, [1.0, 2.0], field=0.1), "set_field"),
        (lambda system: lebwohl.elastic_constants(system, 0.0), "T > 0"),
        (lambda system: lebwohl.transition(system, energies=(-1, -2)), "lower one first"),
        (lambda system: lebwohl.texture(system.spins, spacing=0), "spacing"),
        (lambda system: lebwohl.texture(system.spins[0]), r"\(nx, ny, nz, 3\)"),
        (lambda system: lebwohl.OrderField.local(system).slice("y", 4), "outside"),
        (lambda system: lebwohl.estimate([1.0, np.nan]), "NaN"),
        (lambda system: lebwohl.estimate([]), "empty"),
    ],
)
def test_a_refusal_names_its_cause_and_changes_nothing(call, cause):
    system = System(SIZE)
    before = system.save()
    with pytest.raises(ValueError, match=cause) as refusal:
        call(system)
    assert refusal.type is lebwohl.Error and system.save() == before


@pytest.mark.parametrize(
    ("size", "settings", "cause"),
    [
        (7, {}, "odd"),
        (-2, {}, "negative"),
        ((4, 4, 4, 4), {}, "size"),
        (65536, {}, "memory"),
        (10**30, {}, "size"),
        (4, {"precision": "double"}, "f32, f64"),
        (4, {"order": 3}, "2, 4"),
        (4, {"threads": 0}, "threads"),
        (4, {"pitch": 20, "chirality": 0.1}, "pitch"),
        (4, {"radius": 2}, "colloid"),
        (4, {"model": "heisenberg", "p4": 0.1}, "Heisenberg"),
    ],
)
def test_bad_settings_are_refused(size, settings, cause):
    with pytest.raises(lebwohl.Error, match=cause):
        System(size, **settings)


def test_a_misspelt_keyword_is_a_type_error():
    with pytest.raises(TypeError, match="sede"):
        System(4, sede=1)


def test_switches_may_be_numbers_as_in_c():
    config = System(4, confined=1, site_fields=np.False_).config
    assert (config["confined"], config["site_fields"]) == (True, False)


def test_a_drawn_seed_is_kept_for_the_record():
    first, second = System(4), System(4)
    assert first.seed != second.seed
    assert System(4, seed=first.seed).save() == first.save()


def test_the_text_and_the_config_make_the_system_again():
    system = System((4, 6, 5), geometry="twisted", twist=45, pitch=30, elastic=(1.5, 1, 2), order=4, precision="f64")
    assert system.size == (4, 6, 6)
    assert eval(repr(system)).save() == System(**system.config).save() == system.save()
