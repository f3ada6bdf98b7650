"""The declaration of every result, by subject. Light enough for Snakemake to load on every call."""

from sortcycle.config import sizing
from sortcycle.config.schema import Settings
from sortcycle.steps.plan import cycle, data, economy, estimates, experiments, inference, spanning
from sortcycle.steps.plan.kinds import Need, all_hold

SUBJECTS = data, estimates, inference, economy, cycle, experiments
STEPS = {step.name: step for subject in SUBJECTS for step in subject.STEPS}
MAKER = {frame.name: step for step in STEPS.values() for frame in step.writes}
FRAMES = {frame.name: frame for step in STEPS.values() for frame in step.writes}
RESULT_TABLES = tuple(name for name, frame in FRAMES.items() if not frame.working)
FRAMES |= {frame.name: frame for frame in (economy.PANEL, *spanning.FRAMES)}  # which no step writes


def needs_of(table: str) -> tuple[Need, ...]:
    return *FRAMES[table].needs, *MAKER[table].needs


def has(s: Settings, table: str) -> bool:
    return all_hold(needs_of(table), s)


def why_absent(s: Settings, table: str) -> str:
    return next(need.otherwise for need in needs_of(table) if not need.holds(s))


def tables_of(s: Settings) -> list[str]:
    return [table for table in RESULT_TABLES if has(s, table)]


def expected_cost(rule: str, s: Settings) -> sizing.Cost:
    """What one of a rule's jobs needs beyond starting Python and its libraries."""
    if rule in STEPS:
        return STEPS[rule].cost(s)
    return {"simulate_panel": sizing.panel, "estimate_point": s.method.cost}.get(rule, sizing.reading)(s)
