import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import throng

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
PAIRS = [(5, 6), (6, 7), (7, 9), (9, 12)]


def infected_after_a_step(graph, load):
    table = throng.model("epidemic", graph=graph, load=load, infection=1, recovery=0).run(1).table()
    return table["id"].tolist(), table["id"][table["state"] == 1].tolist()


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


@pytest.mark.parametrize(
    "graph",
    [
        PAIRS,
        set(PAIRS),
        np.array(PAIRS),
        np.array(PAIRS, float).T,
        [(a, b, 0.5) for a, b in PAIRS],
        pd.DataFrame(PAIRS),
        pd.DataFrame(PAIRS, [9, 3, 1, 4], ["from", "to"]).assign(weight=2)[
            ["weight", "to", "from"]
        ],
        pd.DataFrame(PAIRS, columns=["u", "v"]).astype(str).set_index(["u", "v"]).assign(km=1.5),
        {"source": [5, 6, 7, 9], "target": [6, 7, 9, 12]},
        pa.table({"a": [5, 6, 7, 9], "b": [6, 7, 9, 12]}),
        nx.to_dict_of_lists(nx.Graph(PAIRS)),
        nx.to_dict_of_dicts(nx.Graph(PAIRS)),
        nx.Graph(PAIRS).edges(data=True),
        nx.MultiDiGraph([(str(a), str(b), {"weight": a / 2}) for a, b in reversed(PAIRS)]),
    ],
)
def test_edges_in_any_form_are_the_same_graph(graph):
    assert infected_after_a_step(graph, {"id": [6], "state": [1]}) == ([5, 6, 7, 9, 12], [5, 6, 7])


@pytest.mark.parametrize("names", [["ash", "birch", "cedar"], [42, 9876543210, 2**60 + 1]])
def test_vertices_that_are_no_ids_are_numbered_and_found_by_name(names):
    pairs = [(names[0], names[1]), (names[1], names[2])]
    start = pd.DataFrame({"state": [1, 0]}, [names[2], names[0]])
    for graph in (pairs, pd.DataFrame(pairs, columns=["source", "target"]), nx.Graph(pairs)):
        assert infected_after_a_step(graph, start) == ([0, 1, 2], [1, 2])


def test_a_sorted_table_keeps_its_people_on_their_links(tmp_path):
    people = pd.DataFrame({"state": [1, 0, 0, 0], "age": [60, 20, 40, 10]}).sort_values("age")
    (tmp_path / "path.txt").write_text("0 1\n1 2\n2 3\n")
    for graph in (nx.path_graph(4), "path.txt"):
        for table in (
            people,
            people.rename_axis("person"),
            {"state": people["state"]},
            pa.table(people),
        ):
            assert infected_after_a_step(graph, table)[1] == [0, 1]
    with pytest.raises(throng.InputError, match="index has 'a'.*reset_index"):
        infected_after_a_step("path.txt", people.set_axis(list("abcd")))


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (np.ones((4, 4)), "adjacency matrix"),
        (np.array([[1, 2, 3], [4, 5, 6]]), "3 columns"),
        ({0: [5, 6], 1: [6, 7]}, "neighbours of each vertex, or numbered columns"),
        ([(1, 2), (2, None)], "row 1.*missing"),
        ([(1, 2), (2, 2.5)], "row 1.*2.5"),
        ([(1, 2), (3,)], "different lengths"),
        ({"source": [1]}, "two vertices"),
    ],
)
def test_what_is_no_graph_is_refused_with_the_cause(graph, message):
    with pytest.raises(throng.InputError, match=f"^graph.*{message}"):
        throng.model("epidemic", graph=graph)
