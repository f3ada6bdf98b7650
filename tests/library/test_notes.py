"""`result.notes`, the notes of earlier releases, and what each frame declares that it carries."""

import pytest

from sortcycle import Model, load
from sortcycle.notes import Note, caveats_in, notes_in
from sortcycle.steps.plan import FRAMES

SMALL = {"estimation.starts": 8, "simulation.periods": 2000, "inference.bootstrap.draws": 8}
BOUNDED = SMALL | {"estimation.bounds.psi": [0.55, 0.9]}


@pytest.fixture(scope="module")
def bounded():
    return Model("data", BOUNDED).estimate()


def test_a_program_can_find_a_note_by_its_code(bounded):
    notes = bounded.notes
    assert list(notes)[:4] == ["code", "level", "fact", "advice"]
    (bound,) = notes.query("code == 'on_a_bound' and fact.str.startswith('psi')").itertuples()
    assert (bound.level, bound.about) == ("warning", ("psi",))
    assert "estimation.bounds.psi" in bound.advice and "estimation.bounds" not in bound.fact
    assert {"starts", "parameters"} <= set(bound.frames)


def test_the_warnings_are_the_notes_of_that_level_and_come_first(bounded):
    notes = bounded.notes
    warnings = [f"{note.fact} {note.advice}".strip() for note in notes.head(len(bounded.warnings)).itertuples()]
    assert warnings == bounded.warnings
    assert set(notes["level"][len(warnings) :]) == {"note"}


def test_a_frame_adds_its_notes_once_it_is_computed():
    result = Model("published", SMALL).evaluate()
    assert "negative_investment" not in set(result.notes["code"])
    assert result.simulation["investment"].min() < 0
    assert "negative_investment" in set(result.notes["code"])


@pytest.mark.slow
def test_a_saved_result_has_the_same_notes(bounded, tmp_path):
    bounded.save(tmp_path / "kept")
    assert load(tmp_path / "kept").notes.equals(bounded.notes)


def test_the_sentences_of_release_1_1_get_their_codes():
    stored = {
        "notes": [
            {"level": "warning", "text": "psi = 0.55 lies on a bound of the search. Widen it."},
            {"level": "note", "text": "8 of 8 starts reached the best value."},
        ]
    }
    bound = Note("on_a_bound", "warning", "psi = 0.55 lies on a bound of the search.", "Widen it.", ("psi",))
    other = Note("from_earlier_release", "note", "8 of 8 starts reached the best value.")
    assert notes_in(stored) == [bound._replace(tag="on a bound"), other]
    assert caveats_in(stored) == notes_in(stored)[:1]


def test_the_caveats_of_release_1_2_keep_their_level_and_get_their_codes():
    caveat = {"tag": "intervals too narrow", "fact": "They are narrow.", "advice": "Invert.", "about": []}
    stored = {"notes": [{"level": "note", "text": "They are narrow. Invert."}], "caveats": [caveat]}
    expected = Note("intervals_too_narrow", "note", "They are narrow.", "Invert.", (), "intervals too narrow")
    assert notes_in(stored) == caveats_in(stored) == [expected]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "changes"), [("joint", {}), ("likelihood", {"estimation.particles": 200})])
def test_a_frame_carries_only_what_it_declares(name, changes):
    result = Model(name, SMALL | changes | {"panel": {"firms": 3, "periods": 2}}).estimate()
    carried = {(frame, key) for frame in result.frames for key in getattr(result, frame).attrs}
    assert len(carried) > 30
    assert {(frame, key) for frame, key in carried if key not in (*FRAMES[frame].attrs, "notes", "caveats")} == set()
