import pickle
import shutil
import warnings
from decimal import Decimal
from pathlib import Path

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
        pa.table(frame).to_reader(max_chunksize=7),
        frame.convert_dtypes(dtype_backend="pyarrow"),
        frame.astype("category"),
        frame.map(lambda value: Decimal(float(value))),
        frame.to_dict("records"),
        frame.to_dict(),
        frame.drop(columns=["x", "y"]).assign(pos=list(zip(frame.x, frame.y, strict=True))),
        {"pos": frame[["x", "y"]].to_numpy(), "velocity": frame[["vx", "vy"]].to_numpy()},
    ]
    for form in forms:
        assert throng.model("boids", load=form, width=30).state_hash == run.state_hash
    renamed = frame.rename(columns={"x": "-east, in m"})
    loaded = throng.model("boids", load=renamed, columns={"-east, in m": "x"})
    assert loaded.state_hash == run.state_hash
    assert not Path("cache").exists()


def test_no_digit_is_lost():
    x = np.float32([500000.03125, 0.1])
    table = throng.model("flocking", width=1e6, load={"x": x, "y": x}).table()
    assert table["x"].tolist() == x.tolist()


def test_several_populations_load_from_a_dict_of_tables():
    for name, kinds in (("wolfsheep", ("sheep", "wolves")), ("predprey", ("prey", "predators"))):
        run = throng.model(name)
        tables = {kind: run.table(kind).to_pandas() for kind in reversed(kinds)}
        without_ids = {kind: table.drop(columns="id") for kind, table in tables.items()}
        named = run.table().to_pandas()
        named["kind"] = np.array(kinds)[named["kind"]]
        for form in (tables, without_ids, named):
            assert throng.model(name, load=form).table().to_pandas().equals(run.table().to_pandas())
    with pytest.raises(throng.InputError, match="no population 'cows'. There are: sheep, wolves"):
        throng.model("wolfsheep", load={"cows": {"x": [1], "y": [1]}})
    one = {"id": [4], "x": [1], "y": [1]}
    with pytest.raises(throng.InputError, match=r"load\['wolves'\], row 0.*id 4"):
        throng.model("wolfsheep", load={"sheep": one, "wolves": one})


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
        ({"x": [1, "east"], "y": [1, 2]}, "row 1, column 'x': 'east' is not a number"),
        ({"x": [1], "y": [1], "vx": pd.to_timedelta([None])}, "row 0, column 'vx'"),
        ({"x": [1], "y": [1], "vx": pd.to_timedelta(["1s"])}, "'a duration' is not a number"),
        ({"x": [1], "y": [1], "id": [2**40]}, "column 'id': '1099511627776' is not a whole"),
        ({"x": [1e300], "y": [1]}, "row 0, column 'x'"),
        ({"pos": [(1, 2), (3,)]}, "row 1.*no vector of 2"),
        (np.ones((3, 2)), "an array has no names"),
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


def test_a_field_of_three_dimensions_goes_by_z_y_and_x():
    run = throng.model("tumour", radius=20, margin=80, diffusion=0)
    oxygen = np.arange(1000, dtype=np.float32).reshape(10, 10, 10) + 100
    run.set_field("oxygen", oxygen)
    assert np.array_equal(run.field("oxygen"), oxygen)
    cells = run.table().to_pandas()
    run.remove_agents(cells.id.iloc[1:])
    x, y, z = (int(cells[axis].iloc[0] // 20) for axis in "xyz")
    assert x != z
    assert np.argwhere(run.run(1).field("oxygen") < oxygen - 1).tolist() == [[z, y, x]]
    with pytest.raises(throng.InputError, match=r"shape \(10, 10, 10\)"):
        run.set_field("oxygen", oxygen[0])


def test_the_labels_of_a_frame_are_no_cells():
    cells = np.zeros((6, 2), int)
    cells[4, 1] = 1
    expected = throng.model("life", size=8, load=cells).state_hash
    for frame in (pd.DataFrame(cells), pd.DataFrame(cells, pd.Index(range(6, 0, -1), name="row"))):
        assert throng.model("life", size=8, load=frame).state_hash == expected
    with pytest.raises(throng.InputError, match=r"map\[0, 1\]: 7 is no kind of cell"):
        throng.model("crowd", map=[[0, 7], [0, 2]])


def test_a_checkpoint_holds_the_data_that_its_model_was_given(program):
    plan = np.zeros((6, 9), int)
    plan[2, 8] = 2
    run = throng.model("crowd", map=plan, agents=10).run(3)
    run.checkpoint("hall.h5")
    copy = pickle.loads(pickle.dumps(run))
    shutil.rmtree("cache", ignore_errors=True)
    expected = run.run(6).state_hash
    assert throng.resume("hall.h5").run(6).state_hash == copy.run(6).state_hash == expected
    assert throng.model("crowd", **copy.parameters).run(9).state_hash == expected
    assert program("crowd --resume hall.h5 --steps 9")["state_hash"] == expected
