"""The finding on how the model's firms compare with the facts that the paper cites."""

from collections.abc import Iterator

from sortcycle.model.facts import cited_facts
from sortcycle.notes.economy import unlike_cited_fact
from sortcycle.reporting.findings.finding import Finding, Scenarios, named, sentences, short, with_recessions
from sortcycle.reporting.symbols import sym
from sortcycle.reporting.tables.firms import cross_section_table


def firm_facts(run: Scenarios) -> Iterator[Finding]:
    described = [r for r in with_recessions(run) if "cross_section" in r]
    if not described:
        return
    r = described[0]
    values = r["cross_section"].attrs["by_phase"]
    facts = list(cited_facts(values))
    failed = [fact for fact in facts if fact.fails_in]
    shrinking = [
        each for each in described if min(each["cross_section"].attrs["by_phase"]["labor_tfpq_slope"].values()) < 0
    ]
    noise_decides = r.parameters["sigma_1"] > 0 and any(
        fact.statistic == "labor_share_revenue_slope" for fact in failed
    )
    yield Finding(
        f"The model's firms agree with {len(facts) - len(failed)} of the {len(facts)} facts that the paper cites.",
        sentences(
            f"That is {named(run, r)}.",
            *(str(unlike_cited_fact(fact)) for fact in failed),
            f"A firm that draws a low labor wedge by chance ({sym('sigma_1')}) is both large and labor-intensive."
            if noise_decides
            else "",
            f"In {named(run, *shrinking)}, better firms employ fewer workers." if shrinking else "",
        ),
        "The cited elasticities compare countries, not booms with recessions, and turn on what is called a distortion: "
        "in the model's boom, with labor measured by the wage bill, log TFPR has a slope of "
        f"{short(values['tfpr_tfpq_slope_wage_bill']['boom'])} on log TFPQ.",
        cross_section_table(r),
        [r, *shrinking],
    )
