"""Notes on a solved economy: its grids, its simulation, its firms, its welfare costs and its recessions."""

from sortcycle.notes import Note


def coarse_grid(shock: str, points: int, error: float) -> Note:
    fact = f"The grid of {points} points for {shock} misses a variable's standard deviation by {error:.1%}."
    return Note("coarse_grid", "warning", fact, f"Raise shocks.points.{shock}.", tag="coarse grid")


def wedge_too_low(shock: str, share_of_years: float) -> Note:
    fact = (
        f"In {share_of_years:.1%} of years a continuous {shock} would be too low for an equilibrium, "
        "which its grid hides."
    )
    advice = f"Raise {'z_bar' if shock == 'z' else 'z_k_l'} or lambda_theta, or lower sigma_{shock}."
    return Note(f"{shock}_too_low", "warning", fact, advice, tag=f"{shock} too low")
