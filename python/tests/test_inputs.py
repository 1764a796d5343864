import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import throng


def test_a_table_loads_to_the_same_bits_in_any_form():
    run = throng.model("boids", agents=300, width=30).run(3)
    frame = run.table().to_pandas()
    forms = [
        run.table(),
        frame,
        frame.set_index("id").sample(frac=1, random_state=1),
        frame.astype(float).assign(note="a,b"),
        run.table().to_numpy(),
        frame.to_records(index=False),
        pa.table(frame),
    ]
    for form in forms:
        assert throng.model("boids", load=form, width=30).state_hash == run.state_hash
    renamed = frame.rename(columns={"x": "east"})
    assert throng.model("boids", load=renamed, columns={"east": "x"}).state_hash == run.state_hash


def test_a_misspelt_column_is_a_warning_at_the_users_line():
    table = {"x": [1, 2], "y": [1, 2], "xv": [0, 1], "vy": [1, 0]}
    words = r"^load: not found.*vx.*Ignored: .*xv.*columns=\{OLD: NEW\}"
    for _ in range(2):
        with pytest.warns(UserWarning, match=words) as caught:
            throng.model("boids", load=table)
        assert [each.filename for each in caught] == [__file__]
    with pytest.warns(UserWarning, match=words):
        throng.sweep("boids", load=table, radius=[1], steps=1, jobs=1, progress=False)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert throng.model("boids", load=table, columns={"xv": "vx"}).agents == 2
        assert throng.model("boids", load=table, columns={"xv": None}).agents == 2


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"x": [1, 2, np.nan], "y": [1, 2, 3]}, "load, row 2.*'x'"),
        ({"x": [1, "two"], "y": [1, 2]}, "'x'"),
        ({"x": [1], "y": [1], "vx": pd.array([None], "Int64")}, "row 0.*'vx'"),
        ({"x": np.ma.masked_equal([1, 2], 2), "y": [1, 2]}, "row 1.*'x'"),
        ({"x": [1, 2], "y": [1, 2], "id": [5, 5]}, "row 1.*duplicate id 5.*row 0"),
        ({"x": [1, 2], "y": [1]}, "one length"),
        ({"x": [1, 2]}, "'y'"),
        ({"x": [1, "east"], "y": [1, 2]}, "row 1, column 'x'.*or text"),
        (np.ones((3, 2)), "starts from a table"),
    ],
)
def test_a_bad_table_names_its_row(table, message):
    with pytest.raises(throng.InputError, match=message):
        throng.model("boids", load=table)


def test_a_raster_keeps_its_rows_and_columns():
    cells = np.random.default_rng(1).random((12, 12)) < 0.4
    around = sum(np.roll(cells, (y, x), (0, 1)).astype(int) for y in (-1, 0, 1) for x in (-1, 0, 1))
    expected = (around == 3) | (cells & (around == 4))
    loaded = throng.model("life", size=12, load=np.asfortranarray(cells))
    replaced = throng.model("life", size=12)
    replaced.set_field("cells", cells)
    for run in (loaded, replaced):
        assert np.array_equal(run.run(1).field("cells"), expected)
    with pytest.raises(throng.InputError, match="12 x 3 cells"):
        replaced.set_field("cells", cells[:3])
    with pytest.raises(throng.InputError, match="does not fit"):
        replaced.set_field("cells", cells - 0.5)


def test_a_map_survives_its_model_in_a_checkpoint():
    plan = np.zeros((6, 9), int)
    plan[2, 8] = 2
    throng.model("crowd", map=plan, agents=10).run(3).checkpoint("hall.h5")
    expected = throng.model("crowd", map=plan, agents=10).run(9).state_hash
    assert throng.resume("hall.h5").run(6).state_hash == expected


@pytest.mark.parametrize("label", [lambda node: 3 * node + 5, lambda node: f"person {node}"])
def test_an_infection_crosses_a_graph_one_link_a_step(label):
    graph = nx.relabel_nodes(nx.gnm_random_graph(80, 90, seed=1), label)
    assert list(nx.isolates(graph))
    ids = {node: node if isinstance(node, int) else place for place, node in enumerate(graph)}
    first = max(graph, key=graph.degree)
    start = {"id": [ids[first]], "state": [1]}
    table = (
        throng.model("epidemic", graph=graph, load=start, infection=1, recovery=0).run(3).table()
    )
    assert table["id"].tolist() == sorted(ids.values())
    reached = nx.single_source_shortest_path_length(graph, first, 3)
    assert set(table["id"][table["state"] == 1]) == {ids[node] for node in reached}
