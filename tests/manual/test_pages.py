"""The helper that holds pages to their numbers notices when one drifts."""

import pytest

from manual.pages import says


@pytest.fixture
def page(tmp_path):
    (path := tmp_path / "made_up.md").write_text("The share is\n0.253, a fall of −1.5, in 12 years.", encoding="utf-8")
    return path


def test_line_breaks_and_minus_signs_do_not_matter(page):
    says(page, "share is {:.3f}, a fall of {:.1f}, in {} years.", 0.2531, -1.5, 12)


@pytest.mark.parametrize(
    ("template", "value", "message"),
    [
        ("share is {:.3f}", 0.254, "It says: share is 0.253"),
        ("share is {:.2f}", 0.25, "It says: share is 0.253"),
        ("share is {}", 0, "It says: share is 0.253"),
        ("{}, in", 1.5, "It says: -1.5, in"),
        ("{} years", 2, "It says: 12 years"),
        ("mean is {}", 0.253, "no such passage"),
    ],
)
def test_another_number_fails(page, template, value, message):
    with pytest.raises(AssertionError, match=message):
        says(page, template, value)
