"""How Sphinx builds the manual. `make docs` runs it, and treats every warning as an error."""

import sys
import tomllib
from pathlib import Path

DOCS = Path(__file__).parent
sys.path.append(str(DOCS / "_site"))

project = "sortcycle"
release = tomllib.loads((DOCS.parent / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx_copybutton",
    "sphinx-mathjax-offline",  # copies MathJax into the site, so that equations need no network
    "repository_pages",
    "settings_reference",
]

myst_enable_extensions = ["deflist", "dollarmath"]
myst_heading_anchors = 4  # the anchors that GitHub gives, so that a link works in both places
myst_dmath_allow_digits = False  # as on GitHub, "$5 and $6" is not mathematics
smartquotes = False  # or an option such as --cores could become a dash

# The tutorials run at every build. While editing them, add `-D nb_execution_mode=cache`.
nb_execution_mode = "force"
nb_execution_in_temp = True
nb_execution_timeout = 600
nb_execution_raise_on_error = True
nb_merge_streams = True
nb_output_stderr = "remove"  # a slow machine reports its progress there; a test allows nothing else

default_role = "code"  # docstrings put names in single backticks
autodoc_member_order = "bysource"
autodoc_typehints = "none"
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"sortcycle {release}"
html_static_path = ["_site/manual.css"]
html_css_files = ["manual.css"]
html_copy_source = False
html_show_copyright = False
html_use_index = False
