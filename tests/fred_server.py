"""A stand-in for FRED on the loopback interface. It serves the bundled series in FRED's XML."""

import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pandas as pd

from sortcycle.locations import BUNDLED_DATA

KEY = "0123456789abcdefmadeupfortests00"


def _bundled_series():
    pwt = pd.read_csv(BUNDLED_DATA / "pwt110_usa.csv", index_col="year", dtype=str).fillna(".")
    columns = {"LABSHPUSA156NRUG": "labsh", "RTFPNAUSA632NRUG": "rtfpna", "GDPCA": "rgdpna"}
    series = {name: {f"{year}-01-01": value for year, value in pwt[column].items()} for name, column in columns.items()}
    cycles = pd.read_csv(BUNDLED_DATA / "nber_cycles.csv").to_numpy()
    months = [str(month) for month in pd.period_range("1950-01", "2023-12", freq="M")]
    return series | {"USREC": {f"{m}-01": str(int(any(peak < m <= end for peak, end in cycles))) for m in months}}


def error(status, message):
    return status, f'<?xml version="1.0" encoding="utf-8" ?>\n<error code="{status}" message="{message}"/>'


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url, server = urlsplit(self.path), self.server
        query, wants_values = dict(parse_qsl(url.query)), url.path.endswith("/observations")
        server.requests.append((time.monotonic(), query))
        status, body = server.answer(query, wants_values)
        promised = {}
        if wants_values and server.faults:
            status, body, *headers = server.faults.pop(0)(body)
            promised = dict(*headers)
        with suppress(ConnectionError):
            self.send_response(status)
            for name, value in ({"Content-Length": len(body.encode())} | promised).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body.encode())

    def log_message(self, *_):
        pass


class FredServer(ThreadingHTTPServer):
    """Each of `faults` turns the body of one reply with observations into (status, body[, headers])."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.reset()
        self.url = f"http://127.0.0.1:{self.server_port}/fred"
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def reset(self):
        self.series, self.faults, self.requests = _bundled_series(), [], []

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def answer(self, query, wants_values):
        if query.get("api_key") != KEY:
            return error(400, f"Bad Request.  The value {query.get('api_key')} for variable api_key is not registered.")
        if (name := query["series_id"]) not in self.series:
            return error(400, "Bad Request.  The series does not exist.")
        values, day = self.series[name], query.get("realtime_start", "2026-12-01")
        if wants_values:
            rows = "".join(f'<observation date="{date}" value="{value}"/>\n' for date, value in values.items())
            return 200, f'<observations realtime_start="{day}" count="{len(values)}">\n{rows}</observations>'
        described = f'title="Stand-in for {name}" units="Ratio" frequency="Annual" observation_end="{max(values)}"'
        return 200, f'<seriess><series id="{name}" {described} last_updated="2026-11-01"/></seriess>'
