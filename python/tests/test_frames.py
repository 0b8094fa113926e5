"""A frame gives what its file gives."""

import datetime
import random
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest

import tstar

EXPORT, DATE = "examples/inspections.csv", "Inspection End Date"


def ranked(table, **options):
    return list(tstar.rank(table, "paper:p1", as_of="2026-01-15", **options))


def pandas_export():
    frame = pd.read_csv(EXPORT, dtype={"FEI Number": str}, parse_dates=[DATE])
    return frame.astype({"Classification": "category"})


def polars_export():
    frame = pl.read_csv(EXPORT, schema_overrides={"FEI Number": pl.String})
    dates = pl.col(DATE).str.to_date("%m/%d/%Y")
    return frame.with_columns(dates, pl.col("Classification").cast(pl.Categorical))


def late_evening_in_pandas():
    frame = pandas_export()
    moments = (frame[DATE] + pd.Timedelta(hours=23)).dt.tz_localize("America/Los_Angeles")
    return frame.assign(**{DATE: moments})


def late_evening_in_polars():
    moments = pl.col(DATE).cast(pl.Datetime) + pl.duration(hours=23)
    return polars_export().with_columns(moments.dt.replace_time_zone("America/Los_Angeles"))


@pytest.mark.parametrize(
    "frame",
    [
        pandas_export,
        late_evening_in_pandas,
        lambda: pandas_export().set_index(["FEI Number", DATE]),
        lambda: pandas_export().convert_dtypes().iloc[::-1],
        lambda: pandas_export().astype(object).assign(other=[[1, "\n"]] * 8),
        lambda: pandas_export().to_dict("list"),
        lambda: pandas_export().assign(**{DATE: lambda it: it[DATE].dt.to_period("D")}),
        polars_export,
        late_evening_in_polars,
        lambda: polars_export().lazy(),
        lambda: pl.concat([polars_export()[:3], polars_export()[3:]], rechunk=False),
        lambda: polars_export().with_columns(w=None, x=True, y=[1, 2], z=pl.duration(days=1)),
    ],
)
def test_an_export_in_a_frames_own_types(frame):
    assert ranked(frame()) == ranked(EXPORT)


@pytest.mark.parametrize(
    "make",
    [
        pd.DataFrame,
        lambda columns: pd.DataFrame(columns).convert_dtypes(),
        lambda columns: pd.DataFrame(columns).astype({"penalties.D": "float32"}),
        lambda columns: pd.DataFrame(columns).astype({"penalties.D": "float32"}).astype("category"),
        pl.DataFrame,
        lambda columns: pl.DataFrame(columns).fill_null(float("nan")),
        lambda columns: pl.DataFrame(columns).cast(
            {"penalties.D": pl.Float32, "elapsed": pl.UInt8}
        ),
    ],
)
def test_a_missing_value_is_a_blank(make):
    columns = {
        "facility": ["a", "b"],
        "state": ["O", "O"],
        "elapsed": [0, None],
        "date": [None, datetime.date(2025, 10, 15)],
        "penalties.D": [None, 20.1],
    }
    rows = [
        (row.facility, row.elapsed, row.score) for row in ranked(make(columns), no_closure=True)
    ]
    gain = [
        1 - (penalty + 1) * Fraction("0.175") - 6 * Fraction("0.075")
        for penalty in (Fraction("20.1"), 14)
    ]
    assert rows == [("b", 3, float(gain[0])), ("a", 0, float(gain[1]))]


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame])
def test_identifiers_and_names_keep_every_character(make):
    numbers, names = [2**62 + 1, 2**62, -3], ['"Quoted"', "a,b\nc", "=1+1"]
    table = make({"facility": numbers, "name": names, "state": ["N"] * 3, "elapsed": [3, 2, 1]})
    assert [(int(it.facility), it.name) for it in ranked(table)] == [
        *zip(numbers, names, strict=True)
    ]
    table = make({"FEI Number": [3002808123.0], "Classification": ["NAI"], "elapsed": [1.0]})
    assert ranked(table)[0].facility == "3002808123"


def fleet(count):
    """Short decimals, and floats with all their digits."""
    draw = random.Random(1)
    stays = [draw.randint(8000, 9900) for _ in range(count)]
    return {
        "facility": [f"F{number}" for number in range(count)],
        "state": draw.choices("NVO", k=count),
        "elapsed": [draw.randint(0, 36) for _ in range(count)],
        "penalties.D": [draw.uniform(10, 30) for _ in range(count)],
        "transitions.N.N": [stay / 10_000 for stay in stays],
        "transitions.N.V": [(10_000 - stay) / 10_000 for stay in stays],
    }


def test_a_frame_of_many_blocks_gives_the_json_of_its_file(command):
    columns = fleet(10_000)
    frame = pl.concat(pl.DataFrame(columns).iter_slices(3000), rechunk=False)
    frame.write_csv("fleet.csv")
    expected, _ = command("rank fleet.csv --model paper:p1 --as-of 2026-01-15")
    for table in (frame, pd.DataFrame(columns)):
        assert tstar.rank(table, "paper:p1", as_of="2026-01-15").to_dict() == expected


def test_a_long_schedule_is_whole_as_rows_and_as_a_frame():
    count = 70_000
    names = [f"{number:05}" for number in range(count)]
    table = pl.DataFrame({"facility": names[::-1]}).with_columns(state=pl.lit("O"), elapsed=0)
    schedule, expected = tstar.rank(table, "paper:p1"), list(enumerate(names, 1))
    assert schedule.to_polars().select("rank", "facility").rows() == expected
    assert [row[:2] for row in schedule] == expected


def test_a_bad_row_is_named_by_its_position():
    columns = fleet(10_000)
    columns["state"][9000] = "X"
    with pytest.raises(tstar.InputError, match=r"^the frame, at position 9000: .*\n  \| F9000, X"):
        ranked(pl.DataFrame(columns))
    with pytest.warns(tstar.Caution, match="at position 9000"):
        assert len(ranked(pd.DataFrame(columns), skip_bad_rows=True)) == 9999


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (pd.DataFrame(), {}, "is empty"),
        (pl.DataFrame(), {}, "is empty"),
        (pl.DataFrame(fleet(1))[:0], {}, "is empty"),
        (pd.DataFrame(fleet(1)).assign(facility=None), {}, "the facility is blank"),
        (pd.DataFrame(fleet(1)).drop(columns="state"), {}, "^the frame: .*\n.*\n.*`state_column`"),
        (pd.DataFrame(fleet(1)), {"decimal": "comma"}, "cannot have decimal commas"),
        (fleet(2) | {"state": ["N"]}, {}, "one length"),
    ],
)
def test_a_frame_that_cannot_be_read_says_why(table, options, message):
    with pytest.raises(tstar.InputError, match=message):
        ranked(table, **options)


@pytest.mark.filterwarnings("ignore::tstar.Caution")
@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame])
def test_counts_fit_to_their_own_shares(make):
    counts = {"from": ["up", "up"], "to": ["up", "D"], "gap": [1, 1], "count": [75, 25]}
    fitted = tstar.fit(make(counts), penalties={"D": 14}, resamples=0)
    assert fitted.model.transitions == {"up": {"up": Fraction(3, 4), "D": Fraction(1, 4)}}
    assert fitted.period == 1 and "<svg" in fitted._repr_html_()


def test_a_schedule_is_the_same_as_rows_frames_and_a_workbook():
    table = {"facility": ["007", "=A1"], "state": ["N", "N"], "date": ["2025-03-14"] * 2}
    table["penalties.D"] = [14, 0]
    schedule = tstar.rank(table, "paper:p1", as_of="2026-01-15", output="schedule.xlsx")
    rows, due = list(schedule), datetime.date(2027, 9, 14)
    assert [row[6:] for row in rows] == [("later", 20, due), ("never", None, None)]
    assert [schedule[0], schedule[-1]] == rows
    assert schedule.to_polars().rows(named=True) == [row._asdict() for row in rows]
    frame = schedule.to_pandas()
    assert frame.iloc[0].to_dict() == rows[0]._replace(due_date=pd.Timestamp(due))._asdict()
    assert frame.iloc[1][["due_in", "due_date"]].isna().all() and frame["due_in"].dtype == "Int64"
    _, first, second = openpyxl.load_workbook("schedule.xlsx")["Schedule"].rows
    assert [(row[1].value, row[1].data_type) for row in (first, second)] == [
        ("007", "s"),
        ("=A1", "s"),
    ]
    assert (first[-1].value.date(), second[-2].value) == (due, "never")


@pytest.mark.parametrize("library", ["pandas", "polars", "neither"])
def test_a_library_needs_no_other(library):
    absent = {"pandas": ["polars"], "polars": ["pandas", "numpy"]}.get(
        library, ["pandas", "polars"]
    )
    script = f"""
import sys
sys.modules.update(dict.fromkeys({absent} + ["pyarrow", "typing_extensions"]))
import tstar
table = {{"facility": ["a"], "state": ["N"], "elapsed": [6]}}
if {library != "neither"}:
    import {library}
    print(*tstar.rank({library}.DataFrame(table), "paper:p1").to_{library}()["due_in"])
else:
    print(*(row.due_in for row in tstar.rank(table, "paper:p1")))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "24\n", done.stderr


def one_site(**columns):
    return {"facility": ["a"], "state": ["N"], "elapsed": [10]} | columns


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, dict])
def test_a_column_of_bytes_is_no_obstacle(make):
    # The paper's period is 31, which is 20 waits after period 11.
    assert ranked(make(one_site(row_hash=[b"\xff\x01"])))[0].due_in == 20


def test_a_column_that_is_not_used_is_not_read_past_its_first_rows():
    class Watched:
        looks = 0

        def __str__(self):
            Watched.looks += 1
            return "x"

    frame = pd.DataFrame(fleet(20_000)).assign(other=Watched())
    assert len(ranked(frame)) == 20_000 and Watched.looks < 1000


@pytest.mark.parametrize(
    "identifiers",
    [
        lambda: pl.Series([3000000123, 3000000124]).cast(pl.Float32),
        lambda: pl.Series([2**24, 2**24 + 1]).cast(pl.Float32),
        lambda: pl.Series([2**53, 2**53 + 1]).cast(pl.Float64),
        lambda: pd.Series([2**24, 2**24 + 1], dtype="float32"),
        lambda: pd.Series([2**24, 2**24 + 1], dtype="Float32").astype("category"),
        lambda: pd.Series([2**53, 2**53 + 1], dtype="float64"),
        lambda: [float(2**53), float(2**53 + 1)],
        lambda: np.array([2**24, 2**24 + 1], dtype="float32"),
    ],
)
def test_identifiers_in_floats_that_have_lost_digits_are_refused(identifiers):
    numbers = identifiers()
    make = {pl.Series: pl.DataFrame, pd.Series: pd.DataFrame}.get(type(numbers), dict)
    with pytest.raises(tstar.InputError, match="lost digits"):
        ranked(make({"FEI Number": numbers, "state": ["N", "V"], "elapsed": [10, 9]}))


@pytest.mark.parametrize(
    "frame",
    [
        lambda number: pl.DataFrame(
            one_site(facility=pl.Series([number], dtype=pl.Decimal(38, 9)))
        ),
        lambda number: pd.DataFrame(one_site(facility=[number.quantize(Decimal("1E-9"))])),
        lambda number: one_site(facility=[number.normalize()]),
    ],
)
def test_a_decimal_is_its_value_whatever_its_scale(frame):
    assert ranked(frame(Decimal(3000000100)))[0].facility == "3000000100"


@pytest.mark.parametrize("library", [pd, pl])
def test_a_library_that_is_too_old_is_named(library, monkeypatch):
    frame = library.DataFrame(one_site())
    schedule = tstar.rank(frame, "paper:p1")
    monkeypatch.setattr(library, "__version__", "0.25.3")
    for call in (lambda: ranked(frame), getattr(schedule, f"to_{library.__name__}")):
        with pytest.raises(tstar.InputError, match=f"needs {library.__name__} .* this is 0.25.3"):
            call()


@pytest.mark.filterwarnings("ignore::tstar.Caution")
@pytest.mark.parametrize("read", [pd.read_csv, pl.read_csv])
def test_a_register_may_be_a_frame(read):
    def planned(sites):
        table, model = "examples/history.csv", "examples/repeating.toml"
        return tstar.plan(table, model, sites=sites, capacity=12, as_of="2026-07-01", runs=0)

    expected = planned("examples/sites.csv").to_polars()
    assert expected.height == 238 and expected.columns[-1] == "region"
    assert planned(read("examples/sites.csv")).to_polars().equals(expected)
    with pytest.raises(tstar.InputError, match="the register, at position 1: `1001` is in"):
        planned({"FEI Number": [1001, 1001]})
