"""Validation of the configuration."""

import sys

import pandas as pd
import pytest

from helpers import made_up_series, said, scenario
from sortcycle.cli import main
from sortcycle.config.layers import combined, defaults, expanded, merge, merge_file
from sortcycle.config.load import Config
from sortcycle.errors import ConfigError
from sortcycle.workflow.tracking import tracked

MISTAKES = [
    ({"sead": 1}, "sead is not a setting. Did you mean 'seed'"),
    ({"scenario": {}}, "Did you mean 'scenarios'"),
    ({"estimation.strats": 5}, "estimation.strats is not a setting. Did you mean 'starts'"),
    ({"parameters.alpah": 0.3}, "parameters.alpah is not a parameter. Did you mean 'alpha'"),
    ({"data.series.tfp.colum": "x"}, "data.series.tfp.colum is not a setting. Did you mean 'column'"),
    ({"scenarios.mine.simulation.period": 1}, r"simulation.period is not a setting.*In scenarios.mine"),
    ({"targets.tfp_sd": 0.1}, "targets.tfp_sd .* Did you mean 'tfp_std'"),
    ({"targets.wage_p90_p10": 4}, "wage_p90_p10 is a variable, but .* take moments"),
    ({"targets.tfp_std": pd.Series([1.0, 2.0])}, "targets.tfp_std is a series.*data.series.NAME.values"),
    ({"data.window": range(1980, 2010)}, r"data.window = .* must be a pair, \[first, last\]"),
    ({"run": ["papr"]}, "run: 'papr' is not defined under scenarios. Did you mean 'paper'"),
    ({"parameters.beta": 1.2}, r"parameters.beta = 1.2 is not valid: it must lie in \(0, 1\)"),
    ({"parameters.xi": True}, "parameters.xi = True is not valid: it must be a number"),
    ({"parameters.alpha": 0.4}, r"parameters.alpha \+ parameters.gamma = 1 must be below 1"),
    ({"data.window": [2013, 1978]}, "data.window = .* the first number must be below the second"),
    ({"data.fred.vintage": "1/31/2020"}, "data.fred.vintage = .* written YYYY-MM-DD"),
    ({"data.detrend.method": "hq"}, "data.detrend.method = 'hq' is not valid: it must be 'hp'"),
    ({"data.series.tfp.file": "nowhere.csv"}, "data.series.tfp.file: there is no file at"),
    ({"targets.labor_share": 61}, "targets.labor_share = 61 .* not percentages"),
    ({"targets.revenue_top10": "data"}, "no revenue_shares series is bundled"),
    ({"targets.gdp_std": 0.02, "estimation.moments": "ergodic"}, "a target depends on capital"),
    ({"parameters.z_l": 0.5}, "z_l, the boom's z, is at least 0.5 and must lie below z_h"),
    ({"simulation.burn_in": 10_000}, "simulation.burn_in must leave"),
    ({"estimation.free": ["beta"]}, "beta affects no moment"),
    ({"estimation.free": ["p_l"]}, "p_l sets transition probabilities.*estimation.moments: ergodic"),
    ({"estimation.free": ["rho_theta"]}, "rho_theta affects no moment"),
    ({"estimation.free": ["sigma_A"]}, "sigma_A belongs to a shock that is not in shocks.active"),
    ({"estimation.weights": "optimal"}, "estimation.weights = optimal needs every target's sampling variance"),
    ({"estimation.weights": "diagonal"}, "a quoted target has none"),
    ({"inference.j_test": True}, "inference.j_test needs every target's sampling variance"),
    ({"shocks.active": ["z", "sigma_2"]}, "parameters.sigma_2 is 0, so its shock would do nothing"),
    ({"parameters.rho_theta": 0.99}, r"rho_theta \* parameters.lambda_theta_ratio must be below 1"),
    ({"scenarios": {"a b; echo": {}}}, "cannot name a folder"),
    ({"scenarios.logs": {}}, "cannot name a folder"),
    ({"scenarios.Paper": {}}, "differ only in letter case"),
    ({"scenarios.mine.data.fred.url": "http://127.0.0.1/fred"}, "data.fred.url must be the same"),
    ({"sweep": {"grid": {"parameters.psi": [0.3]}}}, "parameters.psi is estimated"),
    ({"sweep": {"grid": {"data.windwo": [[1980, 2000]]}}}, "Did you mean 'window'.*In sweep.grid"),
    ({"estimation.starts": 10**9}, "estimation.starts .* the limit is 1,000,000"),
    ({"simulation.periods": 10**9}, "simulation.periods .* the limit is 1,000,000"),
    ({"inference.bootstrap.draws": 10**7}, "draws .* the limit is 50,000"),
    ({"shocks.points.A": 51}, "the number of states is 1,836, and the limit is 500"),
    ({"sweep": {"grid": {"seed": list(range(501))}}}, "501 points, and the limit is 500"),
]


def config(changes):
    return Config(merge(defaults(), expanded(changes)))


@pytest.mark.parametrize(("changes", "message"), MISTAKES)
def test_a_mistake_gets_one_message_that_names_the_key(changes, message):
    with pytest.raises(ConfigError, match=message) as caught:
        config(changes)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"data: {source: fred}\nseed: 1\ndata: {window: [1980, 2000]}", "`data` is set at line 1 and again at line 3"),
        (b"data:\n\tsource: fred", "not valid YAML at line 2"),
        ("seed: 1".encode("utf-16"), "not UTF-8"),
        (b"# nothing", "holds no `key: value` pairs"),
    ],
)
def test_a_bad_file_is_named_before_snakemake_starts(tmp_path, content, message):
    (tmp_path / "config.yaml").write_bytes(content)
    with pytest.raises(SystemExit, match=f"config.yaml.*{message}"):
        main(["run", "--directory", str(tmp_path)])


def test_the_cluster_command_says_how_to_get_its_plugin(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "snakemake_executor_plugin_slurm", None)
    with pytest.raises(SystemExit, match="Slurm plugin is not installed.*make cluster"):
        main(["cluster", "--directory", str(tmp_path)])


def test_scenarios_override_the_top_level_key_by_key():
    mine = {"parameters": {"xi": 6}, "targets": {"tfp_std": None}}
    found = config({"parameters.alpha": 0.25, "scenarios.mine": mine, "scenarios.empty": None})
    assert [found.scenario("mine").parameters[name] for name in ("xi", "alpha")] == [6, 0.25]
    assert "tfp_std" not in found.scenario("mine").targets
    assert found.scenario("empty") == found.scenario("paper")


def test_every_setting_that_a_step_reads_is_recorded():
    read = set()
    s = tracked(config({}).scenario("data"), read)
    assert (s.seed, s.parameters["xi"], s.moment_label("tfp_std"), s.model_filter.smoothing) == (
        1978,
        9,
        "Std of TFP",
        100,
    )
    assert read == {"seed", "parameters.xi", "moments.tfp_std.label", "estimation.model_filter", "data.detrend"}
    assert dict(s.estimation.bounds)["psi"] == (0.02, 0.98)
    assert s.data.fred.model_dump()["retries"] == 4
    assert {"estimation.bounds.(names)", "estimation.bounds.xi", "data.fred"} < read


def typed(tmp_path, text, *assignments):
    (tmp_path / "mine.yaml").write_text(text, encoding="utf-8-sig")
    return Config(combined([tmp_path / "mine.yaml"], assignments))


def test_values_stay_as_they_were_typed(tmp_path):
    (tmp_path / "a.csv").touch()
    found = typed(
        tmp_path,
        f"""
seed: 0123
run: [1978_2013, 1.10]
label: 12:30
estimation: {{starts: 1e4}}
household: {{rebate_wedges: yes}}
scenarios:
  1978_2013: &first
    data: {{series: {{tfp: {{file: {tmp_path}/a.csv, country: NO, where: {{vintage: 2024-06-30, 2020: 007}}}}}}}}
  1.10: {{<<: *first, parameters: {{xi: 6.50, sigma_2: 1e-2}}}}
""",
    )
    assert found.run == ["1978_2013", "1.10"]
    s = found.scenario("1.10")
    assert (s.seed, s.label, s.estimation.starts, s.household.rebate_wedges) == (123, "12:30", 10_000, True)
    assert (s.parameters["xi"], s.parameters["sigma_2"]) == (6.5, 0.01)
    assert (s.data.series["tfp"].country, s.data.series["tfp"].where) == (
        "NO",
        {"vintage": "2024-06-30", "2020": "007"},
    )


def test_a_section_with_its_body_commented_out_changes_nothing(tmp_path):
    found = typed(tmp_path, "estimation:\n  # starts: 5\nscenarios:\n  data:\n    # seed: 2\n")
    assert found.scenario("data") == config({}).scenario("data")


@pytest.mark.parametrize("day", ["2024-06-31", "20240630", "30/06/2024"])
def test_a_bad_date_names_its_key_and_its_form(tmp_path, day):
    with pytest.raises(ConfigError, match=f"data.fred.vintage = '?{day}'? is not valid.*written YYYY-MM-DD"):
        typed(tmp_path, f"data: {{fred: {{vintage: {day}}}}}")


def test_settings_on_the_command_line(tmp_path):
    s = typed(tmp_path, "seed: 1", "estimation.starts=500", "targets={tfp_std: null}", "seed=010").scenario("paper")
    assert (s.estimation.starts, "tfp_std" in s.targets, s.seed) == (500, False, 10)
    with pytest.raises(ConfigError, match="--config starts: write KEY=VALUE"):
        typed(tmp_path, "seed: 1", "starts")


def test_a_users_scenario_that_shares_a_later_built_in_name():
    assert "full" not in config({"scenarios.Full": {}}).names
    lines = config({"scenarios.distorted.seed": 2, "scenarios.mine": {}}).lines_on_scenarios()
    assert "scenarios.distorted is merged over the built-in" in lines[0]
    assert "Defined but not run: mine." in lines[1]
    assert not config({}).lines_on_scenarios()


def test_a_short_file_changes_a_later_built_in_scenario(tmp_path):
    s = typed(tmp_path, "scenarios: {reconstructed: {seed: 7}}").scenario("reconstructed")
    assert (s.seed, s.parameters["xi"]) == (7, 8.5)


@pytest.mark.parametrize("whole", [False, True])
def test_a_later_name_is_free_once_a_checkout_drops_the_built_in_scenario(monkeypatch, whole):
    edited = defaults()
    del edited["scenarios"]["full"]
    monkeypatch.setattr("sortcycle.config.layers._defaults", lambda: edited)
    own = (defaults() if whole else {}) | {"run": ["full"], "scenarios": {"full": {"seed": 7}}}
    found = Config(merge_file(defaults(), own))
    assert (found.scenario("full").seed, found.lines_on_scenarios()) == (7, [])


@pytest.mark.parametrize(
    ("key", "home"), [("country", "data.country"), ("psi", "parameters.psi"), ("starts", "estimation.starts")]
)
def test_a_setting_outside_its_section_is_shown_its_place(key, home):
    with pytest.raises(ConfigError, match=f"{key} is not a setting. Did you mean '{home}'"):
        config({key: 1})


def test_a_series_of_ones_own_that_no_target_uses_is_pointed_out(tmp_path):
    own = {"data.series.wage_inequality.file": made_up_series(tmp_path)["data.series.wage_inequality.file"]}
    own["data.series.wage_inequality.measure"] = "variance"
    assert "targets.wage_inequality is a quoted number" in said(scenario("data", own)["targets"])
    assert "targets.wage_inequality is a quoted number" in said(scenario("paper", own)["targets"])
    assert "is a quoted number" not in said(scenario("published", own)["targets"])
    assert "is a quoted number" not in said(scenario("data", own | {"targets.wage_inequality": "data"})["targets"])
