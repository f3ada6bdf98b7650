"""The recipe for solving the model gives what it says."""

from manual.pages import run_examples


def test_the_shapes_and_the_signs():
    names = run_examples("how-to/solve.md")
    assert names["eq"].var_log_wage[0] > names["eq"].var_log_wage[1]
    assert list(names["by_depth"]) == sorted(set(names["by_depth"]), reverse=True)
    assert names["by_xi_and_phase"].shape == (3, 2)
