"""Fetch a series through fredapi, adding the time-outs, retries, pacing and checks that it lacks."""

import os
import re
import socket
import ssl
import time
from collections.abc import Iterator
from email.utils import mktime_tz, parsedate_tz
from http.client import HTTPException, IncompleteRead
from typing import Any
from urllib.error import HTTPError, URLError
from urllib.request import getproxies
from xml.etree.ElementTree import Element, ParseError

import fredapi
import numpy as np
import pandas as pd

from sortcycle.config.schema import Fred
from sortcycle.errors import DataError

SECONDS_BETWEEN_REQUESTS = 0.55  # FRED refuses more than two a second; the workflow fetches one series at a time
FIRST_BACKOFF, LONGEST_BACKOFF = 1.0, 300.0
RATE_WINDOW = 60.0  # seconds over which FRED counts requests
KEY_HELP = "Get a free key at https://fred.stlouisfed.org/docs/api/api_key.html and export it as FRED_API_KEY."
TRUNCATED = "the reply was truncated. Try again."
NOT_XML = "the server sent an HTML page or other text instead of FRED's XML. Check data.fred.url and any proxy."


class _Fault(Exception):
    """A failed request, described without its URL, which holds the key."""

    def __init__(self, message: str, passing: bool = False, wait: float = 0) -> None:
        super().__init__(message)
        self.passing, self.wait = passing, wait


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__context__


def _seconds_asked(retry_after: str) -> float | None:
    """The header holds seconds or a date."""
    if retry_after.strip().isdigit():
        return float(retry_after)
    moment = parsedate_tz(retry_after)
    return mktime_tz(moment) - time.time() if moment else None


def _refusal(status: HTTPError, said: str | None) -> _Fault:
    if (limited := status.code in (423, 429)) or status.code >= 500:
        wait = _seconds_asked(status.headers.get("Retry-After", ""))
        cause = "FRED's rate limit was exceeded" if limited else "FRED had a server error"
        detail = f"HTTP {status.code}" if said else f"HTTP {status.code}, with an HTML or empty page"
        usual = RATE_WINDOW if limited else 0
        return _Fault(f"{cause} ({detail}). Try again later.", True, usual if wait is None else wait)
    if not said:
        return _Fault(f"HTTP {status.code}: {NOT_XML}")
    if "api_key" in said:
        return _Fault(f"FRED rejected the API key. {KEY_HELP}")
    if "ALFRED" in said or "realtime" in said:
        return _Fault(f"FRED has no such vintage ({said}) Change data.fred.vintage.")
    if "does not exist" in said or "series_id" in said:
        return _Fault("FRED does not know this series; it may have been withdrawn. Check its fred_id.")
    return _Fault(f"FRED refused the request (HTTP {status.code}: {said}). Check data.fred.")


def _diagnose(error: Exception) -> _Fault:
    """fredapi keeps the HTTP status only in the context of whatever it raises."""
    if status := next((cause for cause in _causes(error) if isinstance(cause, HTTPError)), None):
        return _refusal(status, error.args[0] if type(error) is ValueError else None)
    reason = error.reason if isinstance(error, URLError) else error
    if isinstance(reason, ssl.SSLCertVerificationError):
        return _Fault("the server's certificate is not trusted. Update your certificates, or set SSL_CERT_FILE.")
    if isinstance(reason, TimeoutError):
        return _Fault("the request timed out. Check the network, or raise data.fred.timeout.", True)
    if isinstance(error, URLError):
        return _Fault(f"no connection could be made ({reason}). Check the network, any proxy and data.fred.url.")
    if isinstance(error, IncompleteRead):
        return _Fault(TRUNCATED, True)
    if isinstance(error, ParseError):
        if error.position == (1, 0) and "no element" in str(error):
            return _Fault("the reply was empty. Try again later.", True)
        cut_short = "no element" in str(error) or "unclosed" in str(error)
        return _Fault(TRUNCATED, True) if cut_short else _Fault(NOT_XML)
    if isinstance(error, OSError | HTTPException):
        return _Fault("the connection broke before a whole reply came. Try again.", True)
    return _Fault(f"the request could not be made ({type(error).__name__}). Check data.fred.url and any proxy.")


class _Client(fredapi.Fred):
    def __init__(self, key: str, settings: Fred) -> None:
        # Left to itself, fredapi breaks when only one of HTTP_PROXY and HTTPS_PROXY is set.
        super().__init__(api_key=key, proxies=getproxies())
        self.root_url, self.settings = settings.url.rstrip("/"), settings
        self.reply = Element("none")

    def _request(self, url: str) -> Element | _Fault:
        previous = socket.getdefaulttimeout()
        socket.setdefaulttimeout(self.settings.timeout)
        try:
            time.sleep(SECONDS_BETWEEN_REQUESTS)
            return super()._Fred__fetch_data(url)
        except Exception as error:
            return _diagnose(error)  # returned, not raised, so that no traceback keeps the URL
        finally:
            socket.setdefaulttimeout(previous)

    def _Fred__fetch_data(self, url: str) -> Element:
        """Overrides the private method through which fredapi makes every request."""
        if vintage := self.settings.vintage:
            url += f"&realtime_start={vintage}&realtime_end={vintage}"
        attempts = 1
        while isinstance(reply := self._request(url), _Fault):
            if not reply.passing:
                raise reply
            if attempts > self.settings.retries:
                raise _Fault(f"{reply} Gave up after {attempts} attempt(s).")
            time.sleep(min(max(FIRST_BACKOFF * 2 ** (attempts - 1), reply.wait), LONGEST_BACKOFF))
            attempts += 1
        if reply.tag not in ("seriess", "observations"):
            raise _Fault(NOT_XML)
        if not len(reply):
            raise _Fault("the reply was empty: it holds no observations. Check fred_id and data.fred.vintage.")
        self.reply = reply
        return reply


def _download(client: _Client, series_id: str) -> pd.DataFrame:
    info = client.get_series_info(series_id)
    try:
        values = client.get_series(series_id)
    except (ValueError, TypeError, AttributeError):
        raise _Fault("the reply has an observation whose date or value cannot be read. Try again later.") from None
    received, promised = len(client.reply), client.reply.get("count")
    ends_early = f"{values.index.max():%Y-%m-%d}" < info.get("observation_end", "") and not client.settings.vintage
    if promised != str(received) if promised else ends_early:
        raise _Fault(f"the reply was truncated after {received} observations. Try again.")
    if len(values) < received:
        raise _Fault("the reply repeats a date. Try again, or pin data.fred.vintage.")
    if not np.isfinite(values).any():
        raise _Fault("the reply was empty: every value is missing. Check fred_id and data.fred.vintage.")
    table = pd.DataFrame({"date": values.index.date, series_id: values.to_numpy()})
    described: dict[str, Any] = {name: info.get(name, "") for name in ("title", "units", "frequency", "last_updated")}
    described["vintage"] = str(client.settings.vintage or "") or client.reply.get("realtime_start", "latest")
    table.attrs = {"id": series_id} | {name: text.replace(client.api_key, "[key]") for name, text in described.items()}
    return table


def fetch(series_id: str, settings: Fred) -> pd.DataFrame:
    """The observations, with FRED's description of them in `attrs`. No error mentions the key."""
    key = os.environ.get("FRED_API_KEY", "").strip()
    if not key:
        problem = f"FRED_API_KEY is not set. {KEY_HELP} Or set data.source to bundled."
    elif not re.fullmatch(r"[\w-]+", key, re.ASCII):
        problem = f"FRED_API_KEY has characters that no key has; look for quotes or spaces. {KEY_HELP}"
    else:
        try:
            return _download(_Client(key, settings), series_id)
        except _Fault as fault:
            problem = str(fault).replace(key, "[key]")
    raise DataError(f"FRED series {series_id}: {problem} Any earlier download is unchanged.")
