"""The committed pictures are those that the code draws today."""

import re
from runpy import run_path

import numpy as np
import pytest
from PIL import Image, ImageFilter

from manual.pages import DOCS, PAGES, text_of

FOLDER = DOCS / "pictures"
DRAWING = run_path(str(FOLDER / "draw.py"))


def test_each_picture_is_drawn_by_the_script_and_shown_on_a_page():
    shown = {name for page in PAGES for name in re.findall(r"pictures/([\w-]+)\.png", text_of(page))}
    assert shown == set(DRAWING["PICTURES"]) == {path.stem for path in FOLDER.glob("*.png")}


def blurred(path):
    """So that another machine's smoothing of edges makes no difference, while a moved line or a new word does."""
    with Image.open(path) as picture:
        return np.asarray(picture.convert("L").filter(ImageFilter.GaussianBlur(2)), dtype=float)


@pytest.mark.documents
@pytest.mark.parametrize("name", DRAWING["PICTURES"])
def test_a_picture_is_up_to_date(name, tmp_path):
    kept, new = blurred(FOLDER / f"{name}.png"), blurred(DRAWING["draw"](name, tmp_path))
    assert kept.shape == new.shape and np.abs(kept - new).max() < 40, f"Run: python docs/pictures/draw.py {name}"
