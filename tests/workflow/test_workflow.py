"""The real workflow with its defaults, called as the manual says."""

import html
import json
import re

import pandas as pd
import pyarrow.parquet as pq
import pytest

from helpers import ALL_SHOCKS, rules_in, snakemake
from sortcycle import Model, load, read_provenance, read_result
from sortcycle.files import file_checksum
from sortcycle.locations import BUNDLED_DATA, ROOT
from sortcycle.reporting.codebook import label_of
from sortcycle.reporting.figures.style import save

pytestmark = pytest.mark.slow

SCENARIOS = ["published", "reconstructed", "paper", "data", "shocks", "joint", "distorted", "likelihood"]
DISPERSIONS = "var_log_wage var_log_tfpq var_log_tfpr"
COLUMNS = {
    "targets": "moment value source",
    "starts": "start status objective",
    "parameters": "parameter value estimated",
    "fit": "moment data model",
    "states": f"z lambda_t log_tfp base_wage labor_share income_share {DISPERSIONS} revenue_top10 revenue_top50_10",
    "simulation": f"period z capital output consumption log_tfp {DISPERSIONS}",
    "irf": "shock variable horizon response",
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("default run")
    done = snakemake(folder, "--cores", "32")
    assert done.returncode == 0, done.stderr[-4000:]
    done.folder, done.results = folder, folder / "results"
    return done


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_every_scenario_has_the_documented_tables(run, scenario):
    for name, columns in COLUMNS.items():
        assert set(columns.split()) <= set(pd.read_parquet(run.results / scenario / f"{name}.parquet").columns)
    assert len(pd.read_parquet(run.results / scenario / "simulation.parquet")) == 10_000
    assert read_result(run.results / scenario / "accuracy.parquet")["max_euler_error"].item() < 1e-6
    assert (run.results / scenario / "figures" / "irf.pdf").read_bytes().startswith(b"%PDF")


def test_every_file_carries_its_format_version_and_is_in_the_manual(run):
    manual = (ROOT / "docs" / "results.md").read_text(encoding="utf-8")
    assert {pq.read_schema(path).metadata[b"format_version"] for path in run.results.rglob("*.parquet")} == {b"1"}
    for path in (*(run.results / "joint").glob("*.parquet"), *(run.results / "likelihood").glob("*.parquet")):
        assert f"`{path.stem}`" in manual


def test_the_fit_is_that_of_the_simulated_path(run):
    path = read_result(run.results / "joint" / "simulation.parquet")[100:]
    fit = read_result(run.results / "joint" / "fit.parquet").set_index("moment")["model"]
    assert fit["labor_share"] == pytest.approx(path["labor_share"].mean(), rel=1e-12)


def test_the_papers_numbers_stand_beside_ours(run):
    table = pd.read_parquet(run.results / "replication.parquet").set_index(["scenario", "quantity"])
    assert table.loc[("published", "var_log_wage_boom"), ["paper", "ours"]].tolist() == pytest.approx(
        [0.7901, 0.71420711]
    )
    estimates = read_result(run.results / "paper" / "parameters.parquet").set_index("parameter")["value"]
    assert table["ours"]["paper", "psi"] == estimates["psi"]
    assert table["ours"].drop("likelihood", level="scenario").notna().all()  # whose z has no two states


def test_the_shocks_and_joint_scenarios(run):
    assert read_result(run.results / "shocks" / "irf.parquet")["shock"].unique().tolist() == ALL_SHOCKS
    assert (pd.read_csv(run.results / "shocks" / "tables" / "signs.csv")["As the paper says"] == "yes").all()
    assert read_result(run.results / "joint" / "variance_shares.parquet")["share"].sum() == pytest.approx(1)
    assert read_result(run.results / "joint" / "bootstrap.parquet")["draw"].tolist() == list(range(200))
    untargeted = read_result(run.results / "paper" / "untargeted.parquet").set_index("moment")
    assert untargeted.loc["labor_share_std", ["data", "model"]].tolist() == pytest.approx([0.007, 0.05], rel=0.1)
    assert not (run.results / "paper" / "bootstrap.parquet").exists()


def test_a_result_records_what_produced_it(run):
    record = read_provenance(run.results / "data" / "parameters.parquet")
    assert record["data"]["tfp"] == file_checksum(BUNDLED_DATA / "pwt110.csv")
    assert record["inputs"]["results/data/starts.parquet"] == file_checksum(run.results / "data" / "starts.parquet")
    assert (record["seed"], record["configuration"]["targets"]["tfp_std"]) == (1978, "data")
    assert record["versions"]["pandas"] == pd.__version__
    assert re.fullmatch("[0-9a-f]{16}", record["code"]["library"])


@pytest.mark.parametrize("scenario", ["paper", "joint", "likelihood"])
def test_the_library_gives_the_workflows_numbers(run, scenario):
    computed, stored = Model(scenario).estimate(), load(run.results / scenario)
    assert computed.parameters == stored.parameters
    assert repr(computed) == repr(stored)
    for path in set((run.results / scenario).glob("*.parquet")) - {run.results / scenario / "parameters.parquet"}:
        if read_result(path).columns.empty:
            assert not hasattr(computed, path.stem)
            continue
        pd.testing.assert_frame_equal(
            getattr(computed, path.stem), getattr(stored, path.stem), check_exact=True, check_dtype=False, obj=path.stem
        )


@pytest.mark.parametrize("scenario", ["joint", "likelihood"])
def test_a_job_draws_what_the_library_draws_from_all_tables(run, scenario, tmp_path):
    """A rule that left out a table could lose a band or a caveat without failing."""
    stored = load(run.results / scenario)
    for name in stored.figures:
        save(stored.plot(name), [again := tmp_path / f"{name}.pdf"])
        assert again.read_bytes() == (run.results / scenario / "figures" / again.name).read_bytes(), name


def test_every_column_has_a_label(run):
    tables = [*run.results.glob("*.parquet"), *run.results.glob("[jl]*/*.parquet")]
    assert not [
        (path.stem, name) for path in tables for name in pq.read_schema(path).names if label_of(path.stem, name) == name
    ]


def test_the_summary_and_the_readme(run):
    assert re.search(
        r"paper +data .*\npsi +0\.5070 +0\.508 \[0\.495, 0\.520\].*results/report\.html", run.stdout, re.DOTALL
    )
    assert len(run.stdout.splitlines()) <= 30
    assert "256 of 256 starts" in " ".join((run.results / "summary.txt").read_text(encoding="utf-8").split())
    readme = (run.results / "README.md").read_text(encoding="utf-8")
    assert "| Figure 4 | Impulse responses | figures/irf.pdf | render_scenario | every scenario |" in readme
    assert re.search(r"\| select_estimate \| Search from every start .* \| 8 \|", readme)


def text_of(page):
    return " ".join(html.unescape(re.sub(r"<style>.*?</style>|<[^>]*>", "", page, flags=re.DOTALL)).split())


def test_the_report_is_short_and_states_each_finding_with_its_assumption(run):
    page = (run.results / "report.html").read_text(encoding="utf-8")
    text = text_of(page)
    assert len(text_of(page.replace("<", " <")).split()) < 4000
    assert len(page.encode()) < 3e6
    assert page.count('<section class="finding') == 5
    assert text.count("were model-transcribed") == 1
    for claim in (
        "α = 0.32 and elasticity of substitution ξ = 8.5 in place of Table 1's values, we reproduce 5 of",
        "Our series is not the paper's",
        "Variance of log TFPQ, boom0.12030.1294✓ 0.12030.1888",
        "pool the series of 4 countries",
        "If nothing else moves the labor share, z explains 0.4%",
        "If the household gets the wedges back, the cost in data is 0.44%",
        "Corr(wage inequality, GDP)0.28†0.70†0.71†0.00",
    ):
        assert claim in text
    prose = text[text.index("This is an independent") : text.rindex("Terms and symbols")]
    assert not re.search(r"[a-z]_[a-z]", re.sub(r"\S+\.(pdf|tex)|the scenario capital_wedge", "", prose))


def test_each_scenarios_page_has_its_findings_and_every_figure_once(run):
    for folder in (path.parent for path in run.results.glob("*/config.yaml")):
        shown = re.findall(r'<img src="figures/([^"]*)"', (folder / "report.html").read_text(encoding="utf-8"))
        assert sorted(shown) == sorted(path.name for path in folder.glob("figures/*.png")), folder.name
    text = text_of((run.results / "data/report.html").read_text(encoding="utf-8"))
    assert all(claim in text for claim in ("λx, is not identified", "The model misses the official recessions"))
    assert text.count("The intervals are probably too narrow") == 1


def test_a_second_run_does_nothing(run):
    again = snakemake(run.folder, "--cores", "2")
    assert "Nothing to be done" in again.stderr


def test_snakemakes_own_report_has_captions(run):
    assert snakemake(run.folder, "--report", str(run.folder / "snakemake.html")).returncode == 0
    assert "Job types are exponential" in (run.folder / "snakemake.html").read_text(encoding="utf-8")


def test_cores_and_shards_change_no_result(run, tmp_path):
    changes = {"estimation": {"shards": 3}, "inference": {"bootstrap": {"shards": 2}}}
    (tmp_path / "mine.yaml").write_text(json.dumps(changes))
    wanted = [f"results/data/{name}.parquet" for name in ("starts", "parameters", "bootstrap", "irf_bands", "welfare")]
    wanted += ["results/likelihood/posterior.parquet"]
    assert snakemake(tmp_path, "--configfile", tmp_path / "mine.yaml", "--cores", "1", *wanted).returncode == 0
    for name in wanted:
        pd.testing.assert_frame_equal(*(read_result(at / name) for at in (tmp_path, run.folder)), check_exact=True)


def test_a_bad_setting_stops_the_run_before_any_job(tmp_path):
    (tmp_path / "mine.yaml").write_text("estimation: {strats: 5}")
    done = snakemake(tmp_path, "--configfile", tmp_path / "mine.yaml", "--cores", "1")
    assert done.returncode == 1
    assert done.stderr.endswith("Configuration error: estimation.strats is not a setting. Did you mean 'starts'?\n")
    assert "Traceback" not in done.stderr
    assert not rules_in(done.stderr)
