"""Follows each page of the manual as a reader would. tests/app/manual_test.cpp has its C++."""

import os
import re
import runpy
import shlex
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ["THRONG_BIN"])
TABLES = runpy.run_path(str(ROOT / "docs/tables.py"))
CONTRIBUTING = ROOT / "docs/contributing"
PAGES = [ROOT / "README.md", *sorted(set(ROOT.glob("docs/**/*.md")) - set(CONTRIBUTING.iterdir()))]
# These install or build Throng itself, or are checks of their own.
SETTING_UP = re.compile(
    r"(THRONG_TOOLCHAIN=conda )?\./run (configure|build|test|bench|hashes)\b"
    r"|(sudo apt|conda|pip|cmake|ctest|python3 -m venv|source) "
)
# What a command has in it if it needs an optional part that this build lacks.
ABSENT = [
    word
    for part, word in {"MPI": "mpirun", "GIF": ".gif", "VIEW": "--view"}.items()
    if f"THRONG_WITHOUT_{part}" in os.environ
]


def blocks_of(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.S | re.M)


def name_of(page):
    return page.stem


def save_files(page):
    """Those that a page tells its reader to save, and those that it takes for granted."""
    text = page.read_text()
    for name, contents in re.findall(r"as `(\w+\.(?:toml|csv))`:\n\n```\w+\n(.*?)```", text, re.S):
        Path(name).write_text(contents)
    for each in (ROOT / "docs/first-model.md", page):
        program = [code for language, code in blocks_of(each) if language == "cpp"]
        code = "\n".join(program if each.stem == "tutorial" else program[:1])
        if about := re.search(r'about\{"(\w+)"', code):
            Path(f"{about[1]}.cpp").write_text(code)
    Path("0.xml").write_text("<states><xagent><name>Cell</name></xagent></states>")


def command_for(line):
    """As `./run` would start it, but from the build that is being tested."""
    first, second, *flags = shlex.split(line, comments=True)
    if "--view" in flags:
        flags += ["--steps", "2"]
    if first == "mpirun":
        ranks, program, *flags = flags
        return [*TABLES["MPIRUN"].split(), second, ranks, BIN / Path(program).name, *flags]
    assert first == "./run", line
    if second == "xmml":
        return [BIN / "throng-xmml-births", *flags[1:]]
    if second == "new" or second.endswith(".cpp"):
        return [ROOT / "scripts/throng-run", "--new" if second == "new" else second, *flags]
    return [BIN / f"throng-{second}", *flags]


def run_command(line):
    # A line that starts with python runs a script that is a block of the page.
    if SETTING_UP.match(line) or line.startswith("python"):
        return
    if any(word in line for word in ABSENT):
        return
    environment = os.environ | {"THRONG_BUILD": str(BIN.parent)}
    run = subprocess.run(command_for(line), capture_output=True, text=True, env=environment)
    assert run.returncode == 0 and "warning" not in run.stderr, f"{line}\n{run.stderr}"


def saved(name):
    return Path(name).stat().st_size > 0


# What the pages say will happen, given the names of their scripts and what those have printed.
OUTCOMES = {
    "README": lambda _, out: 5 < int(out) < 40 and saved("city.png"),
    "start-python": lambda page, _: (
        saved("flu.png") and page.town.history().ill.max() > 10 * max(page.town.figures["ill"], 50)
    ),
    "first-model": lambda page, _: (
        saved("sweep.png")
        and page.runs["burnt"][page.runs["density"] > 0.63].min()
        > 5 * page.runs["burnt"][page.runs["density"] < 0.55].max()
    ),
    "python": lambda page, _: (
        page.new_ids.tolist() == [2000, 2001]
        and page.chain.agents == 4
        and len(page.curves) == 153
        and page.birds.steps == 75
        and page.three.agents == 3
        and saved("polarisation.png")
    ),
    "python-models": lambda page, out: (
        page.again.state_hash == page.market.state_hash
        and len(page.runs) == 4
        and "parallel, reach 1 cell" in out
    ),
    "two-populations": lambda page, _: page.meadow.figures["wolves"] >= 1 and saved("later.csv"),
    "contact-layers": lambda page, _: (
        set(page.cases.infected_at) == {"nowhere", "home", "work"}
        and page.Town().run(60).figures["ill"] > 1000
    ),
    "runs": lambda page, _: len(page.ids) == len(page.sugar) > 0,
}


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("page", [page for page in PAGES if blocks_of(page)], ids=name_of)
def test_the_commands_and_scripts_of_a_page_run(page, module_of, capsys):
    blocks = blocks_of(page)
    languages = [language for language, _ in blocks]
    assert set(languages) <= {"cpp", "python", "sh", "cmake", "toml", "csv", "text"}
    if page.stem == "coming-from":
        pytest.importorskip("mesa")
    save_files(page)
    # The Python blocks are one script, which runs in the place of the first.
    script = None
    for language, text in blocks:
        if language == "sh":
            for line in text.splitlines():
                run_command(line)
        elif language == "python" and script is None:
            script = module_of("\n".join(code for kind, code in blocks if kind == "python"))
    if page.stem in OUTCOMES:
        assert OUTCOMES[page.stem](script, capsys.readouterr().out)


def test_the_gallery_has_a_command_for_each_model_and_marks_the_sequential_ones():
    gallery, models = ((ROOT / f"docs/{name}.md").read_text() for name in ("gallery", "models"))
    commands = re.findall(r"<br>`(.*?)`", gallery)
    for line in commands:
        run_command(re.sub(r" --steps \d+", "", line) + " --steps 1")
    assert {line.split()[1] for line in commands} == {
        path.parent.name for path in ROOT.glob("apps/*/main.cpp")
    }
    marked = re.findall(r"\*\*Sequential\.\*\*<br>`\./run (\w+)", gallery)
    assert sorted(marked) == re.findall(r"^\| \[`(\w+)`\]\S* \| Yes", models, re.M)


@pytest.mark.skipif("mpirun" in ABSENT, reason="this build has no MPI")
def test_the_tables_of_models_and_passes_are_those_of_the_programs():
    for page, text in TABLES["pages"](BIN).items():
        assert page.read_text() == text, "docs/tables.py renews it"
