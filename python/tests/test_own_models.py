import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from IPython.core.interactiveshell import InteractiveShell

import throng


def test_the_manuals_first_model_is_compiled_once_for_each_version(block_of, program, monkeypatch):
    Path("my models").mkdir()
    monkeypatch.chdir("my models")
    text = block_of("docs/first-model.md", "cpp").replace(
        '"A fire that spreads from the west"', "WHAT"
    )
    Path("fire.cpp").write_text('#include "what.hpp"\n' + text)
    Path("what.hpp").write_text('#define WHAT "first"')
    fire = throng.model("fire.cpp", size=128).run(200)
    assert fire.state_hash == program("examples first-model --size 128")["state_hash"]
    assert fire.field("forest").shape == (128, 128)
    assert np.count_nonzero(fire.field("forest") == 3) == fire.figures["burnt"] > 128

    with monkeypatch.context() as without_compiler:
        without_compiler.delattr(subprocess, "run")
        assert throng.program(Path("fire.cpp")).description == "first"
    fire.checkpoint("fire.h5")
    assert throng.resume("fire.h5").state_hash == fire.state_hash
    Path("what.hpp").write_text('#define WHAT "second"')
    assert throng.program("fire.cpp").description == "second"
    assert fire.run(1).steps == 201


BRITTLE = """#include <throng/throng.hpp>
#include <csignal>
struct Brittle : throng::Model {
  static constexpr throng::About about{"brittle", "Fails as it is told"};
  struct Parameters {
    int fault = 0;
    void declare(throng::Flags& flags) { flags.number("fault", fault, 0, 2, ""); }
  };
  struct Cell { std::int16_t a, b; };
  Brittle(throng::Simulation& simulation, const Parameters& given)
      : fault(given.fault), cells(simulation, "cells", throng::Lattice::bounded(3, 2)) {
    cells.fill({1, 2});
  }
  void step() override {
    if (fault == 1) throw throng::Error("it broke");
    if (fault == 2) std::raise(SIGKILL);
  }
  void list_state(throng::State& state) override { state.add("cells", cells); }
  int fault;
  throng::Field<Cell> cells;
};
int main(int argc, char** argv) { std::exit(throng::run<Brittle>(argc, argv)); }
"""


def test_a_notebook_cell_is_a_model_whose_failures_are_contained():
    shell = InteractiveShell()
    shell.run_cell("%load_ext throng").raise_error()
    shell.run_cell("%%throng brittle\n" + BRITTLE).raise_error()
    brittle = shell.user_ns["brittle"]

    picture = throng.model("life", size=8).picture()
    assert "image/png" in shell.display_formatter.format(picture)[0]

    run = throng.model(brittle, fault=1)
    with pytest.raises(throng.Error, match="step 1: it broke"):
        run.run(1)
    with pytest.raises(throng.Error, match="cannot go on"):
        run.run(1)
    assert run.field("cells", [("a", "i2"), ("b", "i2")])["b"].tolist() == [[2] * 3] * 2
    assert run.field().shape == (2, 3, 4)

    runs = throng.sweep(brittle, fault=[2, 0, 1, 2, 0], steps=1, jobs=2, progress=False)
    assert runs["error"].notna().tolist() == [True, False, True, True, False]


def test_an_error_inside_a_template_points_at_the_users_line():
    source = """#include <throng/passes/act.hpp>
struct Ant { float x; THRONG_AGENT(x) };
struct NoRule {};
void step(throng::Population<Ant>& ants) {
  act(ants, NoRule{});
}
"""
    with pytest.raises(
        throng.CompileError, match=r"line 5: .*a rule for act\(\).*\n +act\(ants"
    ) as caught:
        throng.model(source)
    assert (caught.value.filename, caught.value.lineno) == ("<source>", 5)


def test_plain_mistakes_in_a_file():
    Path("bad.cpp").write_text("int main() {\n  return nothing;\n}\n")
    with pytest.raises(throng.CompileError, match=r"bad.cpp, line 2: .*nothing"):
        throng.model("bad.cpp")
    Path("bad.cpp").write_text("int main() { __builtin_trap(); }\n")
    with pytest.raises(throng.InputError, match="throng::run"):
        throng.model("bad.cpp")


CLINIC = """#include <throng/throng.hpp>
#include <fstream>
#include "version.hpp"
using namespace throng;
struct Patient { Id nurse = no_id; THRONG_AGENT(nurse) };
struct Parameters {
  std::string links, prices;
  void declare(Flags& flags) { flags.text("links", links, ""), flags.text("prices", prices, ""); }
};
struct Clinic : ModelWith<Parameters> {
  static constexpr About about{"clinic", "Reads its links after its agents"};
  Population<Patient>& patients = population<Patient>("patients");
  DynamicGraph& ward = graph("ward", patients);
  Field<float>& heat = field<float>("heat", Lattice::bounded(2, 2));
  Field<Vec2f>& wind = field<Vec2f>("wind", heat.lattice());
  double price = 0;
  explicit Clinic(const Setup& setup) : ModelWith(setup) {
    populate(patients, 3);
    if (!given.links.empty()) assign(ward, read_csv(given.links, wanted_columns(ward)));
    std::string heading;
    std::ifstream(given.prices) >> heading >> price;
  }
  void step() override {}
  std::vector<Figure> figures() const override { return {{"error", VERSION}, {"price", price}}; }
};
int main(int argc, char** argv) { return run<Clinic>(argc, argv); }
"""


def test_a_model_with_links_and_files_of_its_own(monkeypatch):
    Path("clinic.cpp").write_text(CLINIC)
    Path("version.hpp").write_text("#define VERSION 1")
    real, compiles = subprocess.run, []

    def compile_while_saving(*args, **kwargs):
        compiles.append(real(*args, **kwargs))
        if len(compiles) == 1:
            Path("version.hpp").write_text("#define VERSION 2")
        return compiles[-1]

    monkeypatch.setattr(subprocess, "run", compile_while_saving)
    with ThreadPoolExecutor(2) as threads:
        clinic, same = threads.map(throng.program, ["clinic.cpp"] * 2)
    assert clinic == same and len(compiles) == 2
    runs = throng.sweep(clinic, steps=1, replicates=2, progress=False)
    assert runs["final_error"].tolist() == [2, 2] and runs["error"].isna().all()

    ward = nx.Graph([(7, 9, {"weight": 0.25})])
    run = throng.model(clinic, links=ward, load=pd.DataFrame({"id": [7, 9], "nurse": [9, None]}))
    assert run.links().to_pandas().values.tolist() == [[7, 9, 0.25]]
    frame = run.table().to_pandas(labels=True)
    assert frame["nurse"].isna().tolist() == [False, True] and run.table()["nurse"][1] == 2**32 - 1
    by_index = frame.set_index("id").rename_axis(None)[::-1]
    for table in (frame, by_index):
        assert throng.model(clinic, links=ward, load=table).state_hash == run.state_hash
    assert throng.model(clinic, prices={"price": [1.25]}).figures["price"] == 1.25
    with pytest.warns(UserWarning, match="leaves out the field 'wind', which holds structs"):
        run.save("all.vti")
    with pytest.raises(throng.InputError, match="'wind' holds structs"):
        run.save("wind.npy")
