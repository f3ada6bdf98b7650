"""Users' text stays text in LaTeX, CSV and Markdown."""

import csv
import io
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from sortcycle import SortcycleError
from sortcycle.reporting.labels import cell
from sortcycle.reporting.symbols import as_html, marked, sym
from sortcycle.reporting.tables.latex import latex_text
from sortcycle.reporting.tables.typeset import Table


@pytest.mark.parametrize(
    ("text", "escaped"),
    [
        (r"50% of $x_1 & \input{f}", r"50\% of \$x\_1 \& \textbackslash{}input\{f\}"),
        ("x ≥ 1 ± 2", r"x $\geq$ 1 $\pm$ 2"),
        ("Paweł née\nψ 日", r"Pawe\l{} n\'{e}e $\psi$ (U+65E5)"),
    ],
)
def test_latex(text, escaped):
    assert latex_text(text) == escaped


def test_only_marked_parameters_are_typeset_as_mathematics():
    table = Table("A title", {"": pd.DataFrame({"Parameter": [sym("z_h")], "Moment": ["z_h <b>"]})})
    assert r"$z_h$ & z\_h \textless{}b\textgreater{} \\" in table.to_latex()
    assert r"\label{tab:a-title}" in table.to_latex()
    assert "<var>z<sub>h</sub></var>" in table._repr_html_()
    assert "z_h &lt;b&gt;" in table._repr_html_()
    assert table.to_csv() == "Parameter,Moment\nz_h,z_h <b>\n"
    assert as_html(marked("Widen estimation.bounds.psi for psi")) == "Widen estimation.bounds.psi for <var>ψ</var>"


def test_a_wide_table_is_split_and_never_shrunk():
    frame = pd.DataFrame({"Moment": ["a"]} | {f"Column {i}": [0.123456 + i] for i in range(14)})
    bare = Table("Wide", {"": frame}).to_latex(bare=True)
    assert bare.count(r"\toprule") == 2
    assert all(f"{i}.1235" in bare for i in range(14))
    assert not [word for word in ("resizebox", "caption", "{table}") if word in bare]


def test_csv_keeps_every_digit_and_disarms_formulas():
    frame = pd.DataFrame({"Moment": ["=1+1", 'a,"b"\nc'], "Value": [-1 / 3, np.nan]})
    rows = list(csv.reader(io.StringIO(Table("", {"": frame}).to_csv())))
    assert rows[1:] == [["'=1+1", repr(-1 / 3)], ['a,"b"\nc', ""]]


def test_numbers():
    values = [0.60972, 0.009, -1.5e-6, 9900.0, 0.0, np.nan, 256]
    assert list(map(cell, values)) == ["0.6097", "0.00900", "−1.50e−06", "9,900", "0", "–", "256"]


PLAIN = Table("A title", {"": pd.DataFrame({"Moment": ["a"], "Value": [0.25]})}, "A note.", details="A remark.")


def test_a_table_writes_to_a_path(tmp_path):
    assert PLAIN.to_latex("tab:mine", path=tmp_path / "new/t.tex") == (tmp_path / "new/t.tex").read_text()
    assert r"\label{tab:mine}" in (tmp_path / "new/t.tex").read_text()
    PLAIN.to_csv(str(tmp_path / "t.csv"))
    assert (tmp_path / "t.csv").read_text() == "Moment,Value\na,0.25\n"
    with pytest.raises(SortcycleError, match="new cannot be written: it is a folder"):
        PLAIN.to_csv(tmp_path / "new")


def test_a_caption_is_text_but_for_its_mathematics():
    text = PLAIN.to_latex(caption=r"95% of $\psi_1$ & $x$, for $5 or $6")
    assert r"\caption{95\% of $\psi_1$ \& $x$, for \$5 or \$6}\label{tab:95-of-psi-1-x-for-5-or-6}" in text
    with pytest.raises(SortcycleError, match="no caption"):
        PLAIN.to_latex(bare=True, caption="Mine")


@pytest.mark.parametrize("label", ["est.tex", Path("est"), "./est"])
def test_a_label_that_looks_like_a_file_draws_a_warning(label, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.warns(UserWarning, match=r"to_latex\(path='(\./)?est"):
        assert rf"\label{{{label}}}" in PLAIN.to_latex(label)
    assert not list(tmp_path.iterdir())


@pytest.mark.filterwarnings("error")
def test_details_stay_out_of_latex():
    text = PLAIN.to_latex("tab:v1.2")
    assert ("A note." in text, "A remark." in text, "A note. A remark." in repr(PLAIN)) == (True, False, True)


@pytest.mark.slow
def test_tables_and_documents_need_no_matplotlib():
    modules = ("documents.page", "documents.summary", "documents.readme", "export", "history")
    imports = "; ".join(f"import sortcycle.reporting.{name}" for name in modules)
    assert (
        subprocess.run(
            [sys.executable, "-c", f"{imports}; import sys; sys.exit('matplotlib' in sys.modules)"], check=False
        ).returncode
        == 0
    )


def test_a_long_table_continues_under_one_number():
    def latex(panels, rows):
        frame = pd.DataFrame({"Row": range(rows)})
        return Table("Long", {f"Panel {i}": frame for i in range(panels)}, "A note.").to_latex()

    assert [latex(4, 12).count(text) for text in (r"\begin{table}", r"\label", "{-1}", "A note.")] == [2, 1, 1, 2]
    assert (r"\begin{longtable}" in latex(1, 60), r"\begin{table}" in latex(1, 60)) == (True, False)


def test_tables_in_different_files_get_different_labels(tmp_path):
    assert r"\label{tab:fit-france}" in PLAIN.to_latex(path=tmp_path / "fit_france.tex", caption="The fit")
