"""What comes with an experiment: its bands, caveats, exhibits and stored tables, and the warnings on units."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

from helpers import codes
from sortcycle import Model, SortcycleError, load
from sortcycle.notes import caveats_in

SMALL = {"estimation.starts": 6, "simulation.periods": 2000, "inference.bootstrap.draws": 0}
SLUMP = {"z": ["z_h", "z_h", 0]}


@pytest.fixture(scope="module")
def german():
    return Model("data", SMALL | {"data.country": "DEU", "experiments.slump": SLUMP}).estimate()


@pytest.mark.slow
def test_the_bands_are_the_percentiles_of_the_experiment_at_each_posterior_draw():
    changes = {"estimation.particles": 100, "estimation.runs": 2, "inference.bootstrap.draws": 50}
    result, reform = Model("likelihood", changes).estimate(), {"z": {"times": 0.5}, "years": 3}
    draws = result.posterior[result.estimates.index].iloc[::4]
    each = [Model("likelihood").evaluate(**draw).experiment(**reform) for _, draw in draws.iterrows()]
    found = result.experiment(**reform)
    gains = np.quantile([one.welfare for one in each], [0.025, 0.975], axis=0)
    assert_allclose(found.welfare_intervals[["lower", "upper"]].T, gains, rtol=1e-9)
    capital = [100 * (one.path["capital"][2] / one.baseline["capital"][2] - 1) for one in each]
    band = found.effects.query("variable == 'capital' and year == 2")[["lower", "upper"]].iloc[0]
    assert_allclose(band, np.quantile(capital, [0.025, 0.975]), rtol=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize("foresight", [True, False])
def test_a_recession_is_as_deep_as_each_draws_own(foresight):
    result = Model("data", SMALL | {"inference.bootstrap.draws": 50}).estimate()
    by_number = result.experiment(z=[result.parameters.z_h, 0], foresight=foresight).welfare_intervals
    assert_frame_equal(by_number, result.experiment(z=["z_h", 0], foresight=foresight).welfare_intervals)
    assert (by_number["lower"] < by_number["value"]).all() and (by_number["value"] < by_number["upper"]).all()


def test_the_caveats_of_the_estimate_go_wherever_its_numbers_do(german):
    found = german.experiment(**SLUMP)
    for numbers in (found.path, found.baseline, found.welfare, found.effects, found.welfare_intervals):
        assert "us_targets" in [caveat.code for caveat in caveats_in(numbers.attrs)]
    assert "us_targets" in set(found.notes["code"])
    for text in (repr(found), found.table().to_latex(), found.table().to_csv(), found.plot().get_supxlabel()):
        assert "figures for the United States" in " ".join(text.split())
    assert "figures for the United States" in " ".join(german.to_dynare().replace("//", "").split())


def test_a_configured_experiment_equals_the_call_and_is_kept(german, tmp_path):
    german.save(tmp_path)
    for result in (german, load(tmp_path)):
        assert_frame_equal(result.experiments.drop(columns="experiment"), result.experiment(**SLUMP).path)
    assert "experiments" in set(german.frames) & set(german.tables) & set(german.figures)


def test_a_configured_experiment_is_checked_before_anything_is_estimated():
    with pytest.raises(SortcycleError, match="experiments.slump: in year 0, z is z_h, which plays no part"):
        Model("likelihood", {"experiments.slump": SLUMP})


@pytest.mark.parametrize(
    ("paths", "level"),
    [
        ({"z": 0.05}, "note"),
        ({"psi": 0.6, "lambda_x": 0.9}, "warning"),
        ({"alpha": 0.29}, "warning"),
        ({"z": "z_h", "lambda_x": {"times": 1.1}, "psi": 0.6, "sigma_1": 0.1}, None),
    ],
)
def test_an_experiment_says_when_it_depends_on_a_unit(german, paths, level):
    levels = german.experiment(**paths).notes.query("code == 'unit_dependent'")["level"]
    assert next(iter(levels), None) == level


def test_moving_psi_from_an_estimate_warns_and_the_warning_stays_with_the_numbers(german):
    with pytest.warns(UserWarning, match="unit_dependent"):
        moments = german.moments(psi=0.6)
    with pytest.warns(UserWarning, match="unit_dependent"):
        moved = german.evaluate(psi=0.6)
    assert codes(moments) == ["unit_dependent"]
    assert_allclose(moments, moved.fit["model"])
    for result in (moved, moved.evaluate(beta=0.9)):
        assert "unit_dependent" in [caveat.code for caveat in caveats_in(result.irf.attrs)]
    assert "unit_dependent" not in set(german.notes["code"])


@pytest.mark.filterwarnings("error")
def test_nothing_else_warns_of_units(german):
    p = german.parameters
    held = german.experiment(psi=0.6).path["lambda_x"][0]
    for parameters in ({"sigma_1": 0.1}, {"psi": p.psi}, {"psi": 0.6, "lambda_x": held}):
        assert codes(german.moments(**parameters)) == []
    Model("data", SMALL).moments(psi=0.6)  # as an optimiser does
