import json
import os
import re
import subprocess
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
