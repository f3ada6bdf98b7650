"""One HTML page. It shows each figure and table once, and writes out each caveat once."""

import base64
from collections.abc import Collection, Hashable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
from markupsafe import Markup

from sortcycle.notes import TRANSCRIBED, Note
from sortcycle.reporting.exhibits import FIGURES, RUN_FIGURES, holds
from sortcycle.reporting.findings.finding import Finding, Picture, Scenarios, named
from sortcycle.reporting.labels import cell, is_numeric
from sortcycle.reporting.reliability import caveats_of
from sortcycle.reporting.symbols import as_html, marked, sym
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.wording import by_scenario, facts, labels_across, worded

Labels = Mapping[str, str]


class Mention(NamedTuple):
    anchor: str
    text: str  # the caveat in full if this is its `first` mention, and otherwise its tag
    first: bool


class Page:
    """A template calls it from top to bottom. A figure that plots one of the series `withheld` is left out."""

    def __init__(self, run: Scenarios, results: Path, withheld: Collection[str] = (), embeds: bool = True) -> None:
        """Unless it `embeds` its pictures, the page lies in the folder of the scenario that has them."""
        self.run, self.results, self.withheld, self.embeds = run, results, withheld, embeds
        self._exhibits, self._caveats = dict[Hashable, str](), dict[str, str]()
        self._leads: dict[str, str] = {}  # before a caveat that concerns only some of a finding's scenarios

    def written(self, caveat: Note) -> str:
        """The anchor of the place where a caveat is written out."""
        return self._caveats.setdefault(caveat.fact, f"caveat-{len(self._caveats) + 1}")

    def mention(self, caveats: Iterable[Note], labels: Labels | None = None) -> list[Mention]:
        mentions: dict[str, Mention] = {}
        for caveat in (given := list(caveats)):
            if anchor := self._caveats.get(caveat.fact):
                if all(anchor != each.anchor and caveat.tag != each.text for each in mentions.values()):
                    mentions[anchor] = Mention(anchor, caveat.tag, first=False)
                continue
            together, anchor = [caveat], self.written(caveat)
            if caveat.code == TRANSCRIBED:  # one sentence names all such series
                of_data = (each for r in self.run for each in caveats_of(r, "detrended"))
                together = [each for each in (*given, *of_data) if each.code == TRANSCRIBED]
                self._caveats |= {each.fact: anchor for each in together if each.fact not in self._caveats}
            mentions[anchor] = Mention(anchor, self._leads.get(caveat.fact, "") + facts(together, labels), first=True)
        return list(mentions.values())

    def caveats_of(self, finding: Finding) -> tuple[list[Note], Labels]:
        """Those of every scenario on which a finding rests, and its own; with the labels of what they may name."""
        behind, found = [r for r in self.run if r in finding.scenarios], []
        for caveat, names in by_scenario({r.name: caveats_of(r, "parameters") for r in behind}).items():
            if len(names) < len(behind):
                self._leads[caveat.fact] = f"In {named(self.run, *(r for r in behind if r.name in names))}: "
            found.append(caveat)
        labels = labels_across(r.settings for r in behind)
        return [*found, *finding.caveats], labels

    def _once(self, content: Hashable, title: str, exhibit: dict[str, Any]) -> dict[str, Any]:
        if content in self._exhibits:
            return {"link": self._exhibits[content], "title": title}
        self._exhibits[content] = f"exhibit-{len(self._exhibits) + 1}"
        return exhibit | {"anchor": self._exhibits[content]}

    def exhibit(self, shown: Picture | Table) -> dict[str, Any]:
        """Asked for the same again, it gives a link to the first."""
        if isinstance(shown, Table):
            return self._once((shown.title, shown.footnote, shown.to_csv()), shown.title, {"table": shown})
        figure, source = (FIGURES | RUN_FIGURES)[shown.name], f"figures/{shown.name}.png"
        if holds(shown.name, self.withheld):
            return {"withheld": True, "title": figure.title}
        png = (self.results / shown.scenario / source).read_bytes()
        width, height = (int.from_bytes(png[at : at + 4]) // 2 for at in (16, 20))  # at half size, to stay sharp
        if self.embeds:
            source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
        return self._once(shown, figure.title, {"source": source, "width": width, "height": height, "figure": figure})

    def render(self, template: str, **values: Any) -> str:
        environment = jinja2.Environment(
            loader=jinja2.PackageLoader("sortcycle.reporting.documents"),
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        environment.filters.update(
            rich=lambda value: Markup(as_html(cell(value))), sym=sym, marked=marked, worded=worded
        )
        environment.tests.update(numeric=is_numeric, withheld=lambda file: holds(Path(file).stem, self.withheld))
        return environment.get_template(f"{template}.html.j2").render(page=self, **values)
