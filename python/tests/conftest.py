import os
import sys

import pytest

os.environ["MPLBACKEND"] = "Agg"


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def outside_a_notebook(monkeypatch):
    """Starting a notebook imports ipykernel here too, which would give all later studies a progress bar."""
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
