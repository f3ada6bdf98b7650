"""Limits are checked before a file is loaded, and work grows in step with the file. All data are made up."""

import sys
from contextlib import nullcontext

import openpyxl
import pandas as pd
import pyarrow.parquet as pq
import pytest
from reading_helpers import lines

from sortcycle import SortcycleError, read_series
from sortcycle.data.reading.opening import sheets, text

TABLE = pd.DataFrame({"year": range(1950, 2000), "gdp": 100.0})
LOADERS = {
    "parquet": (pq.ParquetFile, "read"),
    "stata": (pd.io.stata.StataReader, "read"),
    "excel": (openpyxl, "load_workbook"),
    "csv": (text, "rows_of"),
}


@pytest.mark.parametrize("limit", ["MAX_ROWS", "MAX_CELLS"])
@pytest.mark.parametrize("kind", LOADERS)
def test_a_file_over_a_limit_is_never_loaded(tmp_path, monkeypatch, kind, limit):
    path = tmp_path / f"file.{'xlsx' if kind == 'excel' else kind}"
    getattr(TABLE, f"to_{kind}")(path, **({"version": 118} if kind == "stata" else {}))
    monkeypatch.setattr(sheets, limit, 40)
    monkeypatch.setattr(*LOADERS[kind], lambda *_, **__: pytest.fail("it was loaded"))
    with pytest.raises(SortcycleError, match="over the limit"):
        read_series(path, "gdp")


def repeat(form, count, between=" / "):
    return between.join(form.format(i=i, year=1700 + i % 400, month=i // 400 + 1) for i in range(count))


# Each is a file of a size that is proportional to n.
LAYOUTS = {
    "countries down": lambda n: "country,year,gdp / USA,2000,1 / " + repeat("C{i},{year},1", n),
    "variables down": lambda n: "year,variable,value / 2000,gdp,1 / " + repeat("{year},v{i},1", n),
    "variables across": lambda n: (
        "Series Name,Series Code,2000,2001,2002,2003,2004 / Output,gdp,1,2,3,4,5 / "
        + repeat("Name {i},c{i},1,2,3,4,5", n)
    ),
    "many columns": lambda n: f"year,gdp,{repeat('v{i}', n, ',')} / 2000,1{',1' * n} / 2001,1{',1' * n}",
    "wide header, short rows": lambda n: f"year,x,{repeat('v{i}', n, ',')} / " + repeat("{year}-{month:02},1", n),
    "many labels and periods": lambda n: f"{repeat('v{i}', n, ',')},{repeat('{year}', n, ',')} / {'a,' * n}{'1,' * n}",
    "many periods, short rows": lambda n: f"name,{repeat('{year}', n, ',')} / gdp{',1' * n} / " + repeat("v{i},1", n),
    "stacked": lambda n: "year,gdp / 2000,1 / " + repeat("year,tfp,labsh,v{i} / 2000,1,1", n),
    "side by side": lambda n: f"year,gdp,{repeat('year,labsh', n, ',')} / 2000,1{',2000,1' * n} / 2001,1",
    "sdmx": lambda n: (
        "REF_AREA,PRICES,TIME_PERIOD,OBS_VALUE,OBS_STATUS / USA,L,2000,1,B / " + repeat("C{i},L,{year},1,A", n)
    ),
    "many keys": lambda n: f"Title,gdp,{repeat('v{i}', n, ',')} / CDID{',A' * n} / 2000,1{',1' * n} / 2001,1{',1' * n}",
    "refused: repeated dates": lambda n: (
        "a,b,TIME_PERIOD,OBS_VALUE / " + repeat("x{i},y{month},2000,1 / x{i},y,2001,1", n)
    ),
    "refused: many columns": lambda n: f"year,{repeat('v{i}', n, ',')} / 2000{',1' * n} / 2001{',1' * n}",
    "comments": lambda n: "year,gdp / " + repeat("# note {i} / {year},1", n),
}


def calls(path, refused):
    """The number of function calls, which unlike time is the same on every run."""
    count = 0

    def tally(*_):
        nonlocal count
        count += 1

    sys.setprofile(tally)
    try:
        with pytest.raises(SortcycleError, match="Choose from|None of the") if refused else nullcontext():
            read_series(path, "gdp")
    finally:
        sys.setprofile(None)
    return count


@pytest.mark.parametrize("name", LAYOUTS)
def test_work_is_linear_in_the_size_of_a_file(tmp_path, name):
    work = []
    for size in (100, 400):
        (tmp_path / "file.csv").write_text(lines(LAYOUTS[name](size)))
        work.append(calls(tmp_path / "file.csv", name.startswith("refused")))
    assert work[1] < 5 * work[0]
