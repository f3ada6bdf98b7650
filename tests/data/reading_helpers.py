"""Shortcuts for the tests of the reader."""

import re

import openpyxl
import pytest
import yaml
from numpy.testing import assert_allclose

from sortcycle import read_series


def lines(text):
    """A file's text from one string, with ' / ' between its lines."""
    return text.replace(" / ", "\n") + "\n"


def read_text(folder, text, series, **options):
    (folder / "file.csv").write_text(lines(text), encoding="utf-8")
    return read_series(folder / "file.csv", series, **options)


def write_workbook(path, sheets):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def assert_values(frame, expected):
    """`expected` holds the values from 2000 on."""
    values = frame.iloc[:, 0].dropna()
    assert values.index.tolist() == list(range(2000, 2000 + len(expected)))
    assert_allclose(values, expected, rtol=1e-6)


def hints_in(refusal):
    """Each set of options that a refusal suggests, as config.yaml would give it after pasting."""
    found = re.findall(r"`\w+: [^`]+`(?: with `\w+: [^`]+`)*", str(refusal))
    return [yaml.safe_load(text.replace("` with `", "\n").strip("`")) for text in found]


def cases(table):
    return [pytest.param(*case, id=name) for name, case in table.items()]
