import importlib.util
import itertools
import json
import os
import re
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.setenv("MPLBACKEND", "agg")


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def program():
    """Runs one of the command-line programs, and gives its JSON."""

    def run(command):
        name, *flags = command.split()
        path = Path(os.environ["THRONG_BIN"]) / f"throng-{name}"
        return json.loads(subprocess.check_output([path, *flags, "--json"]))

    return run


@pytest.fixture
def block_of():
    """The first block of code in a language on a page of the manual."""
    return lambda page, language: re.search(
        rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.S
    )[1]


_numbers = itertools.count()


@pytest.fixture
def module_of(tmp_path, monkeypatch):
    """Writes some Python into a file, and imports that."""

    def load(text):
        name = f"model_{next(_numbers)}"
        (path := tmp_path / f"{name}.py").write_text(textwrap.dedent(text))
        spec = importlib.util.spec_from_file_location(name, path)
        monkeypatch.setitem(sys.modules, name, module := importlib.util.module_from_spec(spec))
        spec.loader.exec_module(module)
        return module

    return load
