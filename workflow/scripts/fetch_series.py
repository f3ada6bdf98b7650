"""Run by a shell command: as a `script`, a newer copy of this file would trigger a download."""

import sys
from pathlib import Path

from joblog import logged

from sortcycle.config.schema import Fred
from sortcycle.data.downloads import refresh

series_id, settings, output, log = sys.argv[1:]
with logged(Path(log), {"rule": "fetch_series", "inputs": [], "outputs": [output]}):
    print(refresh(series_id, Fred.model_validate_json(settings), Path(output)), file=sys.stderr)
