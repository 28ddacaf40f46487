"""Warnings, progress, plots, and all examples."""

import doctest
import inspect
import re
import runpy
import subprocess
import sys
import warnings
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib import pyplot

import lebwohl
from lebwohl import System

ROOT = Path(__file__).parents[2]
PAGES = [page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if "```python" in page.read_text()]


def test_a_doubt_is_a_python_warning_at_the_callers_line_in_pythons_words():
    with pytest.warns(lebwohl.ReliabilityWarning, match=r"too short.*use steps=\d+") as caught:
        found = lebwohl.run(System(8, seed=1), 1.12, sampler="metropolis", steps=300)
    assert caught[0].filename == __file__ and not found.order.is_reliable
    assert "warning: the run is too short" in str(found) and "--" not in str(found)


def test_replicas_show_the_scatter_between_shells():
    systems = [System(6, seed=seed) for seed in range(8)]
    with pytest.warns(lebwohl.ReliabilityWarning, match="the order"):
        energy = lebwohl.run(systems, 0.7).energy
    each = [system.observe().energy for system in systems]
    assert (energy.value, energy.error) == pytest.approx((np.mean(each), np.std(each, ddof=1) / 8**0.5), abs=1e-4)


def test_progress_goes_to_a_function_a_terminal_or_a_notebook(capsys, monkeypatch):
    def study(progress):
        lebwohl.run(System(12, seed=1, start="aligned"), 0.5, sampler="overrelax", steps=40_000, progress=progress)
        return capsys.readouterr()

    seen = []
    assert study(seen.append) == study(None) == ("", "")
    assert seen == sorted(seen) and seen[0] < seen[-1] == 1
    assert "%" in study(True).err
    monkeypatch.setitem(sys.modules, "ipykernel", sys)
    assert "%" in study(True).out


def test_every_result_plots_and_saves_itself():
    probes = dict.fromkeys(["average", "profile", "structure", "spectrum", "coarsening", "correlations"], True)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", lebwohl.ReliabilityWarning)
        found = lebwohl.run(System(8, seed=1), 1.5, steps=400, lags=4, **probes)
        curves = lebwohl.transition(System(6, seed=1), sweeps=2000)
        mean = found.average
        results = [found, curves, curves.shells, curves.states, lebwohl.scan(System(4), [1, 2], steps=100)]
        results += [getattr(found, name) for name in list(probes)[1:]]
        results += [mean.slice(), mean.texture(), mean.profile(), mean.structure(), lebwohl.disclinations(mean)]
    for result in results:
        figure = result.plot()
        figure.savefig("plot.png", dpi=30)
        assert figure.axes[0].has_data() and figure.axes[0].get_xlabel()
        pyplot.close(figure)
        result.save("plot.svg")
        assert ElementTree.parse("plot.svg").getroot().tag.endswith("svg")


def test_numpy_is_the_only_dependency():
    program = """import sys
sys.modules["matplotlib"] = sys.modules["typing_extensions"] = None
import lebwohl
field = lebwohl.OrderField.local(lebwohl.System(4))
field.slice().save("slice.svg")
field.plot()"""
    ended = subprocess.run([sys.executable, "-c", program], check=False, capture_output=True, text=True)
    assert "needs matplotlib" in ended.stderr and Path("slice.svg").exists()


def test_the_examples_in_the_docstrings_run():
    runner, finder = doctest.DocTestRunner(), doctest.DocTestFinder()
    names = {"lebwohl": lebwohl, "np": np}
    public = {name: getattr(lebwohl, name) for name in lebwohl.__all__ if callable(getattr(lebwohl, name))}
    tests = [test for name, thing in public.items() for test in finder.find(thing, name, module=False, globs=names)]
    # The finder passes over the attributes of compiled classes.
    others = {f"System.{name}": part for name, part in vars(System).items() if inspect.isgetsetdescriptor(part)}
    for name, thing in {**others, "lebwohl": lebwohl}.items():
        tests.append(doctest.DocTestParser().get_doctest(thing.__doc__ or "", names, name, None, 0))
    for test in tests:
        runner.run(test)
    assert runner.failures == 0 and {"System.spins", "System.save", "run"} <= {
        test.name for test in tests if test.examples
    }


def test_the_stubs_match_the_module():
    subprocess.run([sys.executable, "-m", "mypy.stubtest", "lebwohl._core"], check=True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_programs_in_the_manual_run(page):
    blocks = re.findall(r"^```python\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)
    Path("page.py").write_text("\n".join(blocks))
    subprocess.run([sys.executable, "-W", "error::UserWarning", "page.py"], check=True)
    assert blocks


@pytest.mark.parametrize("recipe", sorted((ROOT / "python/examples/recipes").glob("*.py")), ids=lambda path: path.stem)
def test_a_recipe_passes_its_own_checks_and_draws_its_figure(recipe):
    subprocess.run([sys.executable, "-W", "error::UserWarning", recipe], check=True)
    assert ElementTree.parse(f"{recipe.stem}.svg").getroot().tag.endswith("svg")
    assert f"recipes/{recipe.name}" in (ROOT / "docs/recipes.md").read_text()


def test_the_droplet_has_a_dark_cross():
    light = runpy.run_path(ROOT / "python/examples/droplet.py")["light"]
    middle = len(light) // 2
    assert max(light[middle].mean(), light[:, middle].mean()) < light.diagonal().mean() / 5


def test_the_quench_coarsens_nearly_as_one_over_the_time():
    exponent = runpy.run_path(ROOT / "python/examples/quench.py")["decay"].exponent
    assert 0.75 < exponent.value - 2 * exponent.error and exponent.value < 1.15


def test_a_field_orders_at_every_temperature_of_the_phase_diagram():
    order = runpy.run_path(ROOT / "python/examples/phase_diagram.py")["order"]
    assert (np.diff(order, axis=0) > 0).all() and (np.diff(order, axis=1) > 0).all()
