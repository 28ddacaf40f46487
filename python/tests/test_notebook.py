"""What a user of notebooks tries first."""

import re
from pathlib import Path

import numpy as np
import pytest
from matplotlib import pyplot

import lebwohl
from lebwohl import System

# Python has its own memory, errors and settings, and no slabs.
PLUMBING = r".*(ticket|create|destroy|init|workspace|checkpoint_|status|backend_name|planes|_with$|version).*"
OTHER_NAMES = {"acceptance": "metropolis", "add_order_tensors": "order_tensors", "set_spins": "spins"}
OTHER_NAMES["torques"] = "torques_and_energies"


def test_a_system_has_every_call_of_the_header():
    header = (Path(__file__).parents[2] / "include/lebwohl.h").read_text()
    calls = set(re.findall(r"^ll_status ll_(?:get_)?(\w+?)(?:_f32|_in)?\(", header, re.MULTILINE))
    wanted = {OTHER_NAMES.get(call, call) for call in calls if not re.fullmatch(PLUMBING, call)}
    assert "wall_reactions" in wanted and not wanted - set(dir(System))


def test_the_walls_of_a_twisted_cell_feel_opposite_torques():
    torques, _ = System((2, 2, 10), geometry="twisted", precision="f64").wall_reactions()
    assert np.abs(torques[0, 0, [0, 9], 2]) == pytest.approx(1.5 * np.sin(np.pi / 9))
    assert torques.sum() == pytest.approx(0, abs=1e-12)


def test_a_plane_has_two_sides_and_draws_itself():
    plane = System((16, 12))
    assert plane.size == (16, 12, 1) and plane.plot().axes[0].images[0].get_size() == (12, 16)


def test_columns_are_drawn_in_given_axes_with_their_own_abscissa():
    table = lebwohl.scan(System(4, seed=1), 2.0, field=[0, 1], sampler="overrelax")
    figure, (left, right) = pyplot.subplots(1, 2)
    assert table.plot("field_order", ax=left) is figure and table.plot("order", right, x="energy") is figure
    assert left.lines[0].get_xydata().tolist() == np.column_stack([[0, 1], table["field_order"]]).tolist()
    assert right.get_xlabel() == "energy"
    with pytest.raises(ValueError, match="name the columns"):
        table.plot(ax=left)
    with pytest.raises(KeyError, match="no column"):
        table.plot("odrer")
    with pytest.raises(TypeError, match=r"DataFrame\(dict"):
        np.asarray(table)


def test_a_tensor_is_measured_row_by_row():
    found = lebwohl.run(
        System(4, seed=1), 2.0, sampler="overrelax", measure={"t": lambda _: np.arange(9).reshape(3, 3)}
    )
    assert found.t.value.tolist() == list(range(9))


def test_two_estimates_have_no_product():
    mean = lebwohl.Estimate(2, 0.5, 3, False)
    assert -3 * mean == mean * -3 == -mean * 6 / 2 == lebwohl.Estimate(-6, 1.5, 3, False)
    with pytest.raises(TypeError):
        mean * mean
