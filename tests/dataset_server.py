"""A mirror of the catalogue's downloads on the loopback interface."""

import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from helpers import reference_file
from sortcycle.config.catalogue import catalogue


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, name = self.server, self.path.lstrip("/")
        server.requests.append(name)
        status, body = (200, server.files[name]) if name in server.files else (404, b"Not found")
        promised = len(body)
        if server.faults:
            status, body, promised = server.faults.pop(0)(body)
        with suppress(ConnectionError):
            self.send_response(status)
            self.send_header("Content-Length", promised)
            self.end_headers()
            self.wfile.write(body)

    def log_message(self, *_):
        pass


class DatasetServer(ThreadingHTTPServer):
    """Serves `files`, by data set. Each of `faults` turns one reply's body into (status, body, promised length)."""

    def __init__(self, files):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.files, self.faults, self.requests = files, [], []
        # Settings that send every download here, whether or not it is served.
        self.mirrors = {
            f"data.datasets.{name}.url": f"http://127.0.0.1:{self.server_port}/{name}"
            for name, dataset in catalogue().items()
            if dataset.url
        }
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


def reference_downloads():
    return {name: reference_file(dataset.file).read_bytes() for name, dataset in catalogue().items() if dataset.url}
