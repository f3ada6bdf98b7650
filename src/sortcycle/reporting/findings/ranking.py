"""Which findings the report leads with, and which stand on a scenario's own page.

A finder takes scenarios and yields what they allow it to say, which may be nothing.
"""

from collections.abc import Callable, Iterator
from itertools import chain

import pandas as pd

from sortcycle.reporting.findings import capital_wedge, cycle, dispersion, firms, likelihood, printed, shocks, trust
from sortcycle.reporting.findings.finding import Finding, Scenarios
from sortcycle.steps.scenario import Scenario

Finder = Callable[[Scenarios], Iterator[Finding]]

MOST_FINDINGS = 5
# The most important first. These see the whole run.
IN_THE_REPORT: tuple[Finder, ...] = (
    dispersion.share_of_dispersions,
    likelihood.weight_by_likelihood,
    capital_wedge.capital_wedge,
    cycle.misses,
    cycle.cost,
    shocks.weight_of_z,
    trust.reliability,
)
# These see one scenario alone.
ON_ITS_PAGE: tuple[Finder, ...] = (
    trust.failures,
    printed.reproduction,
    printed.mechanism,
    dispersion.share_of_dispersions,
    likelihood.weight_by_likelihood,
    shocks.weight_of_z,
    cycle.misses,
    cycle.dating,
    cycle.cost,
    cycle.who_pays,
    firms.firm_facts,
    trust.reliability,
)


def findings_of_the_run(run: Scenarios, evidence: pd.DataFrame) -> list[Finding]:
    """The report has the first few, and its appendix the rest. A failed fit comes before all else."""
    return list(chain(trust.failures(run), printed.two_facts(evidence), *(finder(run) for finder in IN_THE_REPORT)))


def own_findings(r: Scenario) -> list[Finding]:
    return [finding for finder in ON_ITS_PAGE for finding in finder([r])]
