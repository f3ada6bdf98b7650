"""The real fredapi against the loopback server."""

import re
import socket
import time
import traceback
from email.utils import formatdate

import pytest

from fred_server import KEY, FredServer, error
from sortcycle import SortcycleError, read_result
from sortcycle.config.schema import Fred
from sortcycle.data import fred
from sortcycle.data.downloads import refresh

PAGE = "<html><body><h1>Something went wrong</h1></body></html>"
FAULTS = {
    "rate limit": (lambda _: error(429, "Too Many Requests."), "rate limit was exceeded.*Gave up after 3"),
    "server error": (lambda _: error(500, "Internal Server Error"), "server error .HTTP 500.*Gave up after 3"),
    "gateway page": (lambda _: (502, PAGE), "HTTP 502, with an HTML or empty page"),
    "forbidden page": (lambda _: (403, PAGE), "HTTP 403: the server sent an HTML page"),
    "page that is XML": (lambda _: (200, PAGE), "HTML page"),
    "page that is not XML": (lambda _: (200, "<html><body>Log in<br></body></html>"), "HTML page"),
    "empty body": (lambda _: (200, ""), "the reply was empty"),
    "no observations": (lambda _: (200, '<observations count="0"/>'), "holds no observations"),
    "all missing": (lambda body: (200, re.sub(r'value="[^"]*"', 'value="."', body)), "every value is missing"),
    "cut mid-tag": (lambda body: (200, body[:300]), "truncated"),
    "cut connection": (lambda body: (200, body[:300], {"Content-Length": len(body)}), "truncated"),
    "too few rows": (lambda body: (200, re.sub(r'<observation date="202.*', "", body)), "truncated after 70"),
    "blank value": (lambda body: (200, re.sub(r'value="[^"]*"', 'value=""', body, count=1)), "cannot be read"),
    "no such vintage": (lambda _: error(400, "The series does not exist in ALFRED."), "no such vintage"),
}


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("FRED_API_KEY", KEY)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(fred, "SECONDS_BETWEEN_REQUESTS", 0)
    monkeypatch.setattr(fred, "FIRST_BACKOFF", 0)
    monkeypatch.setattr(fred, "RATE_WINDOW", 0)
    with FredServer() as running:
        yield running


@pytest.fixture
def download(server, tmp_path):
    def run(series_id="GDPCA", **changes):
        options = Fred(**{"url": server.url, "vintage": None, "timeout": 20, "retries": 2} | changes)
        return refresh(series_id, options, run.path)

    run.path = tmp_path / "GDPCA.parquet"
    return run


def refusal(download, message, **changes):
    """Checks the message, that the key is nowhere in the traceback, and that the stored file is untouched."""
    before = download.path.read_bytes()
    with pytest.raises(SortcycleError, match=message) as caught:
        download(**changes)
    assert "madeupfortests" not in "".join(traceback.format_exception(caught.value))
    assert caught.value.__context__ is None
    assert download.path.read_bytes() == before


def test_a_download_records_what_it_is(server, download):
    download(vintage="2020-05-01")
    table = read_result(download.path)
    assert table["GDPCA"].tolist() == [float(value) for value in server.series["GDPCA"].values()]
    described = {"id": "GDPCA", "title": "Stand-in for GDPCA", "units": "Ratio", "frequency": "Annual"}
    assert table.attrs.items() >= (described | {"vintage": "2020-05-01"}).items()
    assert re.fullmatch(r"\d{4}-.*\+00:00 [0-9a-f]{64}", f"{table.attrs['retrieved']} {table.attrs['checksum']}")
    assert {(query["realtime_start"], query["realtime_end"]) for _, query in server.requests} == {("2020-05-01",) * 2}


def test_only_a_change_rewrites_the_file_and_the_earlier_one_is_kept(server, download):
    download()
    first = download.path.read_bytes()
    assert download() == "GDPCA: unchanged."
    server.series["GDPCA"]["2000-01-01"] = "1.5"
    download()
    kept = {path.read_bytes() for path in download.path.parent.glob("history/GDPCA/*.parquet")}
    assert kept == {first, download.path.read_bytes()}
    assert len(kept) == 2


@pytest.mark.parametrize("fault", FAULTS)
def test_each_fault_has_its_message_and_loses_nothing(server, download, fault):
    download()
    server.faults = [FAULTS[fault][0]] * 3
    refusal(download, f"FRED series GDPCA: .*{FAULTS[fault][1]}")


@pytest.mark.parametrize(
    ("key", "message"),
    [("", "FRED_API_KEY is not set"), (KEY[::-1] + KEY, "rejected the API key"), (f"'{KEY} '", "quotes or spaces")],
)
def test_a_missing_or_bad_key(download, monkeypatch, key, message):
    download()
    monkeypatch.setenv("FRED_API_KEY", key)
    refusal(download, message)


def test_an_unknown_series_is_not_retried(server, download):
    download()
    refusal(download, "FRED series NOPE: FRED does not know this series", series_id="NOPE")
    assert len(server.requests) == 3


def test_no_network_and_no_answer(download):
    download()
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{own.getsockname()[1]}/fred"
        refusal(download, "no connection could be made", url=url)
        own.listen()
        refusal(download, "timed out.*Gave up after 2", url=url, timeout=0.1, retries=1)


def test_passing_faults_are_retried_with_growing_pauses(server, download, monkeypatch):
    pauses = []
    monkeypatch.setattr(fred, "FIRST_BACKOFF", 1)
    monkeypatch.setattr(time, "sleep", pauses.append)
    server.faults = [lambda _: error(503, "Down")] * 3 + [lambda _: (*error(429, "Slow down"), {"Retry-After": 30})]
    assert "stored 74 observations" in download(retries=4)
    assert [pause for pause in pauses if pause] == [1, 2, 4, 30]


def test_a_proxy_for_https_alone_does_not_break_an_http_root(server, download, monkeypatch):
    monkeypatch.setenv("HTTPS_PROXY", server.url)
    assert "stored" in download()


@pytest.mark.parametrize(("status", "seconds_ahead", "pause"), [(423, None, 60), (429, None, 60), (429, 90, 90)])
def test_a_rate_limit_is_waited_out(server, download, monkeypatch, status, seconds_ahead, pause):
    pauses = []
    monkeypatch.setattr(fred, "RATE_WINDOW", 60)
    monkeypatch.setattr(time, "sleep", pauses.append)
    monkeypatch.setattr(time, "time", lambda: 1.8e9)
    headers = {"Retry-After": formatdate(1.8e9 + seconds_ahead, usegmt=True)} if seconds_ahead else {}
    server.faults = [lambda _: (*error(status, "Too many"), headers)]
    assert "stored 74 observations" in download()
    assert max(pauses) == pause


def test_a_download_needs_no_file_locks(download, monkeypatch):
    monkeypatch.delattr("fcntl.flock")  # as on a mount that does not support it
    assert "stored" in download()
