"""The jobs of docs/performance.md, each with the strongest rival that the project has for it."""

from typing import NamedTuple


class Job(NamedTuple):
    title: str
    rival: str
    threads: str
    """Throng's, and the rival's."""
    case: str
    """A benchmark of throng-bench, or one that rivals.py runs by itself."""
    is_headline: bool = False


LOOP = "A loop by hand"
JOBS = [
    Job(
        "Neighbours in space, 1 million agents with 10 each",
        "A cell list by hand",
        "2, 2",
        "target/neighbours/10/vs_cell_list",
        True,
    ),
    Job("The 7 nearest, 1 million agents", "nanoflann", "2, 2", "target/starlings/vs_nanoflann"),
    Job("SPH fluid, 250,000 drops", LOOP, "1, 1", "target/research/fluid_vs_plain_loop", True),
    Job(
        "Tumour with oxygen, 500,000 cells",
        LOOP,
        "1, 1",
        "target/research/tumour_vs_plain_loop",
        True,
    ),
    Job(
        "Springs that break, 262,000 grains", LOOP, "1, 1", "target/research/springs_vs_plain_loop"
    ),
    Job("Infection on 2 million cubes", LOOP, "1, 1", "target/research/infection_vs_plain_loop"),
    Job("Game of Life, 17 million cells", LOOP, "2, 1", "target/life/app/vs_serial"),
    Job(
        "Schelling, 2 million agents that move anywhere",
        LOOP,
        "2, 1",
        "target/schelling/global/2048/0.5/vs_serial",
        True,
    ),
    Job(
        "Schelling, 2 million agents that move nearby",
        LOOP,
        "2, 1",
        "target/schelling/local/2048/0.5/vs_serial",
    ),
    Job("Sugarscape, 2 million agents", LOOP, "2, 1", "target/sugarscape/vs_serial"),
    Job(
        "Wealth, 1 million agents in turn",
        LOOP,
        "2, 1",
        "target/wealth/1000000_on_707/vs_serial",
        True,
    ),
    Job("Wealth, 1,000 agents in turn", LOOP, "2, 1", "target/wealth/1000_on_22/vs_serial"),
    Job("Ising model, 40,000 cells in turn", LOOP, "2, 1", "target/constructs/ising_200"),
    Job("Epidemic on 4 layers, 200,000 people", "Covasim", "2, 1", "covasim"),
    Job("Traffic on a ring, 10,000 vehicles", "SUMO", "2, 1", "target/traffic/ring/vs_sumo"),
    Job("Wealth in Python, 100,000 agents", "Mesa", "1, 1", "mesa/Wealth", True),
    Job("Wolves and sheep in Python, 100,000 agents", "Mesa", "1, 1", "mesa/WolfSheep", True),
    Job("Boids in Python, 100,000 agents", "Mesa", "1, 1", "mesa/Boids", True),
    Job("Wealth in Python, 1 million agents", "Throng in C++", "1, 1", "cpp/Wealth"),
    Job("Boids in Python, 1 million agents", "Throng in C++", "1, 1", "cpp/Boids"),
]
