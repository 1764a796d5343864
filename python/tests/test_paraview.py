"""Reads what the programs write for ParaView with VTK's own readers."""

from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkCellCenters
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader


def scene(step):
    """The parts of a frame of run.pvd, by name."""
    parts = {}
    for entry in ElementTree.parse("run.pvd").iter("DataSet"):
        if float(entry.get("timestep")) == step:
            reader = vtkXMLGenericDataObjectReader()
            reader.SetFileName(entry.get("file"))
            reader.Update()
            assert int(entry.get("part")) == len(parts)
            parts[entry.get("name")] = reader.GetOutput()
    return parts


def points(data):
    return vtk_to_numpy(data.GetPoints().GetData())


def of_cells(data, name):
    return vtk_to_numpy(data.GetCellData().GetArray(name))


def filtered(kind, data):
    step = kind()
    step.SetInputData(data)
    step.Update()
    return step.GetOutput()


def test_the_dead_cells_lie_where_the_field_has_no_oxygen(program):
    program("tumour --radius 150 --bath 7 --steps 130 --save run.pvd --save o.npy --save a.csv")
    parts = scene(130)
    assert list(parts) == ["agents", "oxygen"]
    table = pd.read_csv("a.csv")
    assert np.allclose(points(parts["agents"]), table[["x", "y", "z"]])
    assert parts["oxygen"].GetBounds() == (0, 460) * 3
    oxygen = of_cells(parts["oxygen"], "oxygen")
    assert np.array_equal(oxygen, np.load("o.npy").ravel())
    centres = points(filtered(vtkCellCenters, parts["oxygen"]))
    phase = vtk_to_numpy(parts["agents"].GetPointData().GetArray("phase"))
    dead = points(parts["agents"])[phase == 1]
    assert len(dead) > 50
    assert np.linalg.norm(dead.mean(axis=0) - centres[oxygen < 5].mean(axis=0)) < 10


def test_links_join_the_points_of_their_agents(program):
    report = program("examples bonds --side 20 --steps 3 --save run.pvd --save-links links.csv")
    parts = scene(3)
    assert list(parts) == ["agents", "bonds"]
    links, lines = pd.read_csv("links.csv"), parts["bonds"]
    assert lines.GetNumberOfLines() == report["bonds"] == len(links)
    corners = vtk_to_numpy(lines.GetLines().GetConnectivityArray())
    ends = links[["source", "target"]].to_numpy().ravel()
    assert np.array_equal(points(lines)[corners], points(parts["agents"])[ends])
    assert np.allclose(of_cells(lines, "weight"), links.weight)


def test_fields_on_one_grid_share_a_file(program):
    report = program("examples cubes --size 12 --steps 30 --seed 3 --save run.pvd")
    (block,) = scene(30).values()
    assert block.GetDimensions() == (13, 13, 13)
    assert (of_cells(block, "tissue") == 2).sum() == report["dead"] > 0
    virus = of_cells(block, "virus").reshape(12, 12, 12)
    assert virus[1:-1, 1:-1, 1:-1].sum() == pytest.approx(virus.sum())
    assert virus.sum() > 0


def test_a_snowflake_of_hexagons_has_six_equal_arms(program):
    program("examples hexagons --size 31 --steps 11 --save run.pvd")
    (cells,) = scene(11).values()
    assert np.allclose(of_cells(filtered(vtkCellSizeFilter, cells), "Area"), 3**0.5 / 2)
    ice = points(filtered(vtkCellCenters, cells))[of_cells(cells, "ice") == 1] @ [1, 1j, 0]
    ice -= ice.mean()
    assert abs(ice).max() == pytest.approx(11)
    turned = ice * np.exp(1j * np.pi / 3)
    assert abs(turned[:, None] - ice).min(axis=1).max() < 1e-4


def test_agents_on_a_lattice_stand_in_the_middle_of_their_cells(program):
    program("wolfsheep --steps 2 --save run.pvd --save a.csv")
    agents, grass = scene(2).values()
    table = pd.read_csv("a.csv")
    cells = table.y * (grass.GetDimensions()[0] - 1) + table.x
    assert np.allclose(points(agents), points(filtered(vtkCellCenters, grass))[cells])
    assert Path("run_000002.vtp").exists()
