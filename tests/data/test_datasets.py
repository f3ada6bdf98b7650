"""The catalogue, and its downloads from a loopback server."""

import hashlib
import re
import socket
import time
import tomllib
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from dataset_server import DatasetServer, reference_downloads
from helpers import reference_file, said, scenario, settings
from sortcycle import Model, SortcycleError, read_series
from sortcycle.config.catalogue import catalogue
from sortcycle.config.load import defaults
from sortcycle.config.sources import DEFAULT_FRED_IDS, available_series, download_of, reading_of, source_path
from sortcycle.data import datasets
from sortcycle.data.downloads import download
from sortcycle.data.sample import values_of
from sortcycle.data.series import prepare_series
from sortcycle.files import file_checksum
from sortcycle.locations import BUNDLED_DATA, ROOT
from sortcycle.steps.evidence import build_evidence

MADE_UP = b"year,value\n" + b"".join(b"%d,0.%d\n" % (year, year) for year in range(1978, 2012))
BUNDLED = [dataset for dataset in catalogue().values() if not dataset.url]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(time, "sleep", lambda _: None)


@pytest.fixture
def server(monkeypatch):
    """With a made-up file in the place of gos2014."""
    served = {"wage_inequality": {"label": "Made up", "options": {"measure": "variance"}}}
    made_up = catalogue()["gos2014"]._replace(file="w.csv", sha256=hashlib.sha256(MADE_UP).hexdigest(), series=served)
    monkeypatch.setitem(catalogue(), "gos2014", made_up)
    with DatasetServer({"gos2014": MADE_UP}) as running:
        yield running


def fetch(mirrors):
    data = settings("full", mirrors).data
    return download(download_of(data, "wage_inequality"), source_path(reading_of(data, "wage_inequality")))


def stored():
    return {path.as_posix(): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize("dataset", BUNDLED, ids=lambda dataset: dataset.name)
def test_a_bundled_file_is_as_the_catalogue_says(dataset):
    assert file_checksum(BUNDLED_DATA / dataset.file) == dataset.sha256
    first = pd.read_csv(BUNDLED_DATA / dataset.file).iloc[:, 0]
    assert set(dataset.countries) == (set(first) if "country" in first.name else {"USA"})


def test_the_wheel_carries_every_bundled_file_and_addresses_are_pinned():
    wheel = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]["targets"]["wheel"]
    files = {f"data/{path.name}" for path in BUNDLED_DATA.iterdir() if path.is_file()}
    assert files == {name for name in wheel["force-include"] if name.startswith("data/")}
    pinned = [name for name, dataset in catalogue().items() if re.search("/[0-9a-f]{40}/", dataset.url or "")]
    assert pinned == list(defaults()["data"]["datasets"])


@pytest.mark.parametrize(
    ("series", "file"),
    [*((name, "pwt110_usa.csv") for name in ("labor_share", "tfp", "gdp")), ("wage_inequality", "grid_usa.csv")],
)
def test_the_us_extracts_give_the_same_digits_through_the_general_reader(series, file):
    ours, theirs = values_of(scenario().series(series), series), read_series(BUNDLED_DATA / file, series)[series]
    assert_array_equal(ours.reset_index(), theirs.reset_index())


def test_an_edited_bundled_file_does_not_pass_for_the_original(tmp_path):
    (path := tmp_path / "grid.csv").write_text((BUNDLED_DATA / "grid.csv").read_text().replace("0.9358", "0.9"))
    record = prepare_series(reading_of(settings().data, "wage_inequality"), path).attrs["source"]
    assert "differs from the file that sortcycle ships" in record["assumptions"][0]
    assert scenario().series("wage_inequality").attrs["source"]["assumptions"] == []


def test_the_default_run_downloads_nothing_and_fred_is_asked_for_four_series():
    for name in defaults()["run"]:
        data = settings(name).data
        assert not any(download_of(data, series) for series in available_series(data))
    data = settings("data", {"data.source": "fred"}).data
    requests = {series: download_of(data, series) for series in available_series(data)}
    assert {series: request["id"] for series, request in requests.items() if request} == DEFAULT_FRED_IDS


def test_a_download_is_announced_with_its_terms_and_made_once(server):
    assert re.search("downloaded from http://127.*Guvenen.*Terms: No licence", fetch(server.mirrors))
    assert "already there" in fetch(server.mirrors)
    assert (server.requests, stored()) == (["gos2014"], {"data/downloads/w.csv": MADE_UP})


def test_a_mirror_does_not_change_the_reading(server):
    own, mirrored = (settings("full", changes).data for changes in ({}, server.mirrors))
    assert reading_of(own, "revenue_shares") == reading_of(mirrored, "revenue_shares")
    assert download_of(own, "revenue_shares")["url"] == catalogue()["kmz2024"].url


FAULTS = {
    "withdrawn or moved .HTTP 404": lambda body: (404, b"", 0),
    "HTTP 503": lambda body: (503, b"", 0),
    "wrong checksum": lambda body: (200, body[::-1], len(body)),
    "connection broke": lambda body: (200, body[:20], len(body)),
}
BY_HAND = (
    r"by hand from https://raw.githubusercontent.com/.* as .*data/downloads/w.csv; or set data.datasets.gos2014.url"
)


@pytest.mark.parametrize("cause", FAULTS)
def test_a_fault_is_retried_and_if_it_lasts_leaves_no_file(server, cause):
    server.faults = [FAULTS[cause]] * (2 * datasets.RETRIES + 1)
    with pytest.raises(SortcycleError, match=f"{cause}.*{BY_HAND}"):
        fetch(server.mirrors)
    assert stored() == {}
    fetch(server.mirrors)
    assert stored() == {"data/downloads/w.csv": MADE_UP}


def test_no_network_and_no_answer(server, monkeypatch):
    monkeypatch.setattr(datasets, "TIMEOUT", 0.05)
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        mirrors = dict.fromkeys(server.mirrors, f"http://127.0.0.1:{own.getsockname()[1]}/file")
        with pytest.raises(SortcycleError, match=f"no connection could be made.*{BY_HAND}"):
            scenario("full", mirrors).series("wage_inequality")
        own.listen()
        with pytest.raises(SortcycleError, match="timed out"):
            fetch(mirrors)


def test_a_file_put_there_by_hand_is_verified_whenever_it_is_read_and_never_deleted(server):
    (path := Path("data/downloads/w.csv")).parent.mkdir(parents=True)
    path.write_bytes(MADE_UP)
    assert scenario("full", server.mirrors).series("wage_inequality")["value"].iloc[0] == 0.1978
    path.write_bytes(edited := MADE_UP.replace(b"0.1978", b"0.2"))
    for use in (fetch, lambda mirrors: scenario("full", mirrors).series("wage_inequality")):
        with pytest.raises(SortcycleError, match=f"is not the data set gos2014: its checksum.*{BY_HAND}"):
            use(server.mirrors)
    assert (server.requests, path.read_bytes()) == ([], edited)


def test_a_record_says_whose_a_series_is_and_whether_it_may_be_passed_on(server, capsys):
    own = {"file": str(BUNDLED_DATA / "pwt110_usa.csv")}
    series = {"tfp": own, "gdp": own | {"origin": "A ministry", "rights": "Confidential", "restricted": True}}
    changes = {"data.series": series, "data.series.wage_inequality.dataset": "gos2014"}
    records = scenario("data", server.mirrors | changes)["observations"].attrs["sources"]
    assert [name for name, record in records.items() if not record["shareable"]] == ["wage_inequality", "gdp"]
    assert (records["gdp"]["origin"], records["gdp"]["rights"]) == ("A ministry", "Confidential")
    assert records["wage_inequality"]["file"] == "data/downloads/w.csv"
    assert "Terms: No licence" in capsys.readouterr().err
    assert stored() == {}


def test_full_estimates_on_five_targets_from_data():
    with DatasetServer(reference_downloads()) as server:
        model = Model("full", server.mirrors | {"estimation.starts": 8})
        result = model.estimate()
    assert_allclose(model.targets, [0.612865, 0.836538, 0.905729, 0.085684, 0.009730], rtol=0, atol=5e-7)
    assert result.targets["computed"].all()
    assert "gos2014 is not the paper's wage series" in said(result.targets)
    assert (result.estimates["std_error"] > 0).all()
    assert "quoted" not in said(result.standard_errors)


def test_the_downloads_in_the_papers_window_and_in_the_evidence():
    with DatasetServer(reference_downloads()) as server:
        changes = {"data.window": [1978, 2013], "targets.wage_inequality": 0.8}
        run = [scenario("full", server.mirrors | changes), scenario("full", server.mirrors)]
        assert_allclose(run[0]["targets"]["value"][2:4], [0.907415, 0.084186], rtol=0, atol=5e-7)
        rows = build_evidence(run).query("series == 'gos2014'")
    assert rows["correlation"].round(2).tolist()[:4] == [0.03, -0.38, -0.02, -0.23]
    assert rows[["first_year", "last_year"]].to_numpy().tolist() == [[1978, 2011]] * 5


def test_a_us_data_set_given_as_a_file_is_still_of_the_us():
    changes = {"data.country": "DEU", "data.series.revenue_shares.file": str(reference_file("KMZ_topshares_R5.xlsx"))}
    targets = scenario("data", changes | {"targets.revenue_top10": "data"})["targets"]
    assert "series of another: revenue_shares (United States)" in said(targets)
