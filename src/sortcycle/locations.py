"""Where the workflow's files are: inside an installed wheel, or at the root of a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE / "_workflow" if (PACKAGE / "_workflow").is_dir() else PACKAGE.parents[1]
DEFAULT_CONFIG = ROOT / "config.yaml"
BUNDLED_DATA = ROOT / "data"
SCRIPTS = ROOT / "workflow" / "scripts"
ENVIRONMENT = ROOT / "workflow" / "envs" / "sortcycle.yaml"
STATE = Path(".snakemake/sortcycle")  # within the working directory; nothing there is needed to judge a result
LAST_COMMAND = STATE / "last-run.json"  # for `sortcycle resume`
BEGUN = STATE / "begun"  # tells the command that Snakemake got as far as starting jobs


def snakefile() -> str:
    """The path of the workflow's Snakefile, to `include` in a workflow of your own or to use as a `module`."""
    return str(ROOT / "Snakefile")
