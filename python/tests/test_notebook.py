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


@pytest.mark.filterwarnings("ignore::lebwohl.ReliabilityWarning")
def test_all_frames_come_back_from_a_stack_a_dump_and_a_table(tmp_path):
    def run(name, steps=40, **more):
        system = lebwohl.System((4, 6, 2), vacancies=0.2, seed=1)
        lebwohl.run(system, sampler="metropolis", steps=steps, frames=tmp_path / name, frame_every=10, **more)
        return np.where(system.kinds[..., None] == lebwohl.EMPTY, 0, system.spins)

    last = run("all.npy")
    stack = np.load(tmp_path / "all.npy")
    assert stack.shape == (5, 4, 6, 2, 3) and (stack[-1] == last).all()
    for steps in (20, 40):
        run("resumed.npy", steps, checkpoint=tmp_path / "run.ckpt")
    run("all.dump")
    for frame in range(5):
        lebwohl.read(tmp_path / "all.dump", frame=frame).write(tmp_path / "one.csv")
        with open(tmp_path / "all.csv", "a") as table:
            table.write((tmp_path / "one.csv").read_text())
    for name in ("all.npy", "resumed.npy", "all.dump", "all.csv"):
        assert lebwohl.read_frames(tmp_path / name) == pytest.approx(stack, abs=1e-6)
        for frame in (1, -2):
            assert (
                lebwohl.read(tmp_path / name, frame=frame).spins * stack[frame].any(-1, keepdims=True)
            ) == pytest.approx(stack[frame], abs=1e-6)
        with pytest.raises(lebwohl.Error, match="has 5 frames"):
            lebwohl.read(tmp_path / name, frame=-6)
        with pytest.warns(UserWarning, match="5 frames, and the last"):
            lebwohl.read(tmp_path / name)


def test_the_free_energy_of_a_chain_is_the_exact_one():
    from scipy.integrate import quad

    def exact(temperature):
        return -np.log(quad(lambda cosine: np.exp((1.5 * cosine**2 - 0.5) / temperature), 0, 1)[0])

    # The ring's correction to the open chain falls as (0.25)^64.
    chain = lebwohl.System((64, 1, 1), seed=1)
    curves = lebwohl.scan(chain, [0.9, 1.1, 1.4, 2.0], steps=100_000, reweight=True).reweight
    temperatures = curves["temperature"]
    expected = temperatures * (np.vectorize(exact)(temperatures) - exact(0.9))
    assert (abs(curves["free_energy"] - expected) <= 4 * curves["free_energy_error"] + 1e-12).all()
    assert curves["free_energy_error"].max() < 0.003 * expected.max()


def test_the_example_notebook_shows_tables_and_pictures_and_no_warning(tmp_path, monkeypatch):
    import nbformat
    from nbclient import NotebookClient

    monkeypatch.delenv("MPLBACKEND")
    notebook = nbformat.read(Path(__file__).parents[1] / "examples" / "tour.ipynb", as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not [output.text for output in outputs if output.get("name") == "stderr"]
    for cell in notebook.cells:
        shown = [kind for output in cell.get("outputs", []) for kind in output.get("data", {})]
        pictures = sum(kind.startswith("image/") for kind in shown)
        assert pictures == ("picture" in cell.metadata.get("tags", [])), cell.source
        assert "text/html" in shown or "table" not in cell.metadata.get("tags", []), cell.source


@pytest.mark.filterwarnings("ignore::lebwohl.ReliabilityWarning")
def test_a_plane_takes_flat_arrays_and_an_array_of_estimates_scales():
    plane = System((4, 2), confined=True)
    plane.spins = np.arange(1, 25).reshape(4, 2, 3)
    plane.set_sites(np.eye(4, 2, dtype=int))
    assert plane.kinds[1, 1, 0] == 1 and plane.spins[1, 0, 0, 0] / plane.spins[1, 0, 0, 2] == pytest.approx(7 / 9)
    found = lebwohl.run(plane, steps=20, measure={"unit": lambda _: np.eye(2)})
    assert (2 * found.unit / 4).value.tolist() == [0.5, 0, 0, 0.5]
    assert len(found.plot(["order", "energy"]).axes) == 2
