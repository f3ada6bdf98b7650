"""Download a data set of the catalogue, and verify a copy of it however it came."""

import shutil
import tempfile
from pathlib import Path

from sortcycle.config.catalogue import Dataset
from sortcycle.config.sources import DOWNLOADS
from sortcycle.errors import DataError
from sortcycle.files import file_checksum, replacing

RETRIES = 3  # pooch waits 1, 2 and 3 seconds before them
TIMEOUT = 30  # seconds


def _by_hand(dataset: Dataset) -> str:
    return (
        f"Get the file by hand from {dataset.url} (SHA-256 {dataset.sha256}) and save it, unopened, as "
        f"{(DOWNLOADS / dataset.file).absolute()}; or set data.datasets.{dataset.name}.url to a mirror."
    )


def verify(dataset: Dataset, path: Path) -> None:
    """A wrong file is left where it is: it may be someone's only copy of something else."""
    if not path.is_file():
        raise DataError(f"{path}, the data set {dataset.name}, is missing. {_by_hand(dataset)}")
    if (found := file_checksum(path)) != dataset.sha256:
        raise DataError(
            f"{path} is not the data set {dataset.name}: its checksum is {found}. Move it away and run again. "
            f"{_by_hand(dataset)} To use it as it is, give it as the series' `file`."
        )


def _cause(error: Exception) -> str:
    from requests import exceptions

    if isinstance(error, exceptions.HTTPError) and error.response is not None:
        status = error.response.status_code
        return f"the file has been withdrawn or moved (HTTP {status})" if status in (404, 410) else f"HTTP {status}"
    causes = {
        exceptions.SSLError: "no secure connection could be made; check your certificates",
        exceptions.Timeout: "the request timed out",
        exceptions.ConnectionError: "no connection could be made or kept; check the network and any proxy",
        exceptions.ChunkedEncodingError: "the connection broke before the whole file came",
        exceptions.RequestException: f"the request failed ({type(error).__name__})",
    }
    if cause := next((text for kind, text in causes.items() if isinstance(error, kind)), None):
        return cause
    return "what came has the wrong checksum, and was discarded" if "hash" in str(error) else str(error)


def _fetch(dataset: Dataset, url: str, folder: Path) -> str:
    import pooch  # slow to import, and most runs download nothing

    registry, urls = {dataset.file: f"sha256:{dataset.sha256}"}, {dataset.file: url}
    store = pooch.Pooch(folder, "", registry, urls, retry_if_failed=RETRIES)
    logger = pooch.get_logger()
    was_disabled, logger.disabled = logger.disabled, True  # it would announce the temporary folder
    try:
        return store.fetch(dataset.file, downloader=pooch.HTTPDownloader(timeout=TIMEOUT, chunk_size=2**16))
    except (OSError, ValueError) as error:
        raise DataError(
            f"The data set {dataset.name} could not be downloaded from {url} in {RETRIES + 1} attempts: "
            f"{_cause(error)}. {_by_hand(dataset)}"
        ) from None
    finally:
        logger.disabled = was_disabled


def obtain(dataset: Dataset, url: str, path: Path) -> str:
    """Put a verified copy at `path`, unless one is there. Says what happened, and on what terms."""
    if path.exists():
        verify(dataset, path)
        done = f"{path} is already there, and its checksum is right"
    else:
        with tempfile.TemporaryDirectory() as folder:
            fetched = _fetch(dataset, url, Path(folder))
            with replacing(path) as partial:
                shutil.copyfile(fetched, partial)
        done = f"downloaded from {url}, and its checksum is right"
    return f"{dataset.name}: {done}. Cite: {dataset.citation}. Terms: {dataset.terms}."
