"""The series and the shocks of the state-space model, and the parameters that belong to each."""

from typing import NamedTuple

from sortcycle.model.parameters import SERIES_PARAMETERS


class Law(NamedTuple):
    """The parameters of a shock whose log is an AR(1)."""

    median: str
    persistence: str
    innovation: str


class Own(NamedTuple):
    """The parameters of what moves a series apart from those shocks: a random walk with drift, and white noise."""

    drift: str = ""
    step: str = ""
    noise: str = ""


LAWS = {
    "z": Law("z_bar", "rho_z", "sigma_z"),
    "z_k": Law("z_k_l", "rho_z_k", "sigma_z_k"),
    "sigma_1": Law("sigma_1", "rho_1", "sigma_l"),
    "sigma_2": Law("sigma_2", "rho_2", "sigma_k"),
}
WEDGES = ("z", "z_k")
OBSERVABLE = {
    "labor_share": Own(),
    "tfp": Own("growth_A", "sigma_A"),  # its random walk is the shock A
    **{series: Own(*names) for series, names in SERIES_PARAMETERS.items()},
}
IN_WORDS = {
    "labor_share": "the labor share",
    "tfp": "TFP",
    "wage_inequality": "wage inequality",
    "tfpr_dispersion": "TFPR dispersion",
    "revenue_top10": "the top tenth's share of revenue",
}


def movers_of(series: str, on_income: bool) -> tuple[str, ...]:
    """The shocks of LAWS on which a series depends. Wages depend on sorting, which only the wedges' slopes move."""
    if series == "wage_inequality":
        return WEDGES
    return (*WEDGES, "sigma_1") if series == "labor_share" and not on_income else tuple(LAWS)
