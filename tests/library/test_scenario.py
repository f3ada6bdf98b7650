"""What a scenario reads from its stored tables."""

import pandas as pd

from sortcycle.config.load import one_scenario
from sortcycle.notes import Note, add_notes
from sortcycle.steps import scenario
from sortcycle.store import write_result


def test_notes_are_read_without_loading_a_table(tmp_path, monkeypatch):
    made_up = pd.DataFrame({"period": [0]})
    add_notes(made_up, [Note("made_up", "warning", "Mind this."), Note("made_up", "note", "Know that.")])
    write_result(path := tmp_path / "simulation.parquet", made_up, {})
    monkeypatch.delattr(scenario, "read_result")
    stored = scenario.Scenario("data", one_scenario("data", None), {"simulation": [path]}, computes=False)
    assert list(map(str, stored.notes())) == ["Mind this.", "Know that."]
    assert list(map(str, stored.notes("simulation", level="warning"))) == ["Mind this."]
