"""What a scenario is, in words computed from its settings."""

from sortcycle.steps.scenario import Scenario


def country_of(r: Scenario) -> str:
    return r["observations"].attrs.get("country", {"name": "United States"})["name"]
