"""Where the workflow's files are: inside an installed wheel, or at the root of a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE / "_workflow" if (PACKAGE / "_workflow").is_dir() else PACKAGE.parents[1]
DEFAULT_CONFIG = ROOT / "config.yaml"
BUNDLED_DATA = ROOT / "data"
CAPTIONS = ROOT / "workflow" / "captions"
STATE = Path(".snakemake/sortcycle")  # within the working directory: frozen settings, and how the last run was started
