"""What a user of Snakemake does by habit works as its manual says. Most of this calls plain Snakemake."""

import os
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml

from helpers import Project, rules_in, snakemake, upgraded
from sortcycle import Model, read_provenance, read_result
from sortcycle.locations import ROOT
from sortcycle.workflow.footprint import pinned_for_conda

PAGE = (ROOT / "docs" / "workflow.md").read_text(encoding="utf-8")
ADD_A_RULE, IMPORT_THE_WORKFLOW = re.findall(r"```snakemake\n(.*?)```", PAGE, re.DOTALL)
TARGETS = "results/data/targets.parquet"
LAST = {"write_page", "write_report", "write_readme", "write_summary"}


def plain(project, *arguments, **options):
    done = snakemake(project.folder, *arguments, "--configfile", project.folder / "config.yaml", "-c1", **options)
    assert done.returncode == 0, (done.stdout + done.stderr)[-4000:]
    return done.stdout + done.stderr


def own(folder, *arguments, succeeds=True):
    """The user's own Snakefile, which reads the settings itself."""
    done = snakemake(folder, *arguments, "-c1", snakefile=folder / "Snakefile")
    assert (done.returncode == 0) == succeeds, (done.stdout + done.stderr)[-4000:]
    return done.stdout + done.stderr


def test_a_copy_has_nothing_to_do_whatever_its_dates(project):
    for age, path in enumerate(sorted((project / "").rglob("*"))):
        os.utime(path, (1e9 + age * (-1) ** age,) * 2)  # shuffled, and all older than the scripts
    assert "Nothing to be done" in plain(project)


@pytest.mark.parametrize("forced", ["infer_errors", "results/data/profiles.parquet"])
def test_forcing_a_rule_or_a_file_carries_downstream(project, forced):
    expected = {"infer_errors", "plot_estimation", "render_scenario", "compare_with_paper", *LAST}
    assert rules_in(plain(project, "all", "-R", forced, "--dry-run")) == expected


@pytest.mark.slow
def test_forcing_rewrites_the_report_also_by_the_name_of_a_merged_rule(project):
    project.call("run")
    written = (project / "report.html").stat().st_mtime_ns
    assert project.ran("run", "-R", "plot_dating") == {"plot_estimation", "write_page", "write_report", "write_readme"}
    assert (project / "report.html").stat().st_mtime_ns > written
    assert not project.ran("run")


def test_a_dry_run_says_what_changed_and_forces_no_later_run(project):
    (project / "data/figures/objective.png").write_text("edited")
    said = plain(project, "--dry-run", "--config", "irf={horizon: 12}")
    assert re.search(r"```text\n(.*)\n```", PAGE)[1] in said
    assert "plot_estimation scenario=data: the file results/data/figures/objective.png changed" in said
    assert rules_in(plain(project, "--dry-run")) == {"plot_estimation", *LAST}


def test_an_upgraded_library_reruns_what_rests_on_it(project, tmp_path):
    said = plain(project, "--dry-run", env=upgraded("matplotlib", tmp_path))
    assert re.search(r"render_scenario scenario=data: matplotlib changed from \S+ to 99.0", said)
    assert {rule for rule in rules_in(said) - LAST if not rule.startswith("plot_")} == {
        "render_scenario",
        "gather_evidence",
    }


@pytest.mark.slow
def test_an_upgrade_of_scipy_estimates_again(project, tmp_path):
    assert "search_starts" in rules_in(plain(project, "--dry-run", env=upgraded("scipy", tmp_path)))


@pytest.mark.slow
def test_touch_says_that_it_marks_nothing_as_current(project):
    project.configure({"irf.horizon": 12})
    assert "--touch cannot mark sortcycle's results as current" in plain(project, "--touch")
    assert not (project / "history/_set_aside").exists()
    assert "simulate_economy" in rules_in(plain(project, "--dry-run"))


@pytest.mark.slow
def test_threads_are_reserved_and_change_no_result(project):
    before = read_result(project / "data/profiles.parquet")
    forced = ("results/data/profiles.parquet", "--force", "--set-threads", "infer_errors=2")
    said = project.call("run", *forced, "--cores", "2", "--verbose")
    assert re.search("threads: 2.*infer_errors uses one of its 2 threads", said, re.DOTALL)
    assert read_result(project / "data/profiles.parquet").equals(before)


@pytest.mark.slow
def test_the_manuals_rule_sees_the_settings_and_reruns_when_it_is_edited(project):
    (project.folder / "Snakefile").write_text(ADD_A_RULE)
    assert rules_in(own(project.folder, "mine/data.csv")) == {"list_estimates"}  # under the defaults, far more
    assert pd.read_csv(project.folder / "mine/data.csv")["parameter"].tolist() == [
        "psi",
        "z_h",
        "lambda_theta",
        "sigma_1",
    ]
    assert not (project / "history/_set_aside").exists()
    by_shell = ADD_A_RULE.partition("    run:")[0] + '    shell:\n        "echo %s > {output}"\n'
    for word in ("first", "second"):
        (project.folder / "Snakefile").write_text(by_shell % word)
        own(project.folder, "mine/data.csv")
        assert (project.folder / "mine/data.csv").read_text() == f"{word}\n"


def test_the_manuals_module_takes_the_parents_settings_under_new_names(tmp_path):
    (tmp_path / "Snakefile").write_text(IMPORT_THE_WORKFLOW)
    (tmp_path / "config.yaml").write_text(settings := re.search(r"```yaml\n(.*?)```", PAGE, re.DOTALL)[1])
    assert {"sorting_build_targets", "chapter"} == rules_in(own(tmp_path))
    expected = Model("data", {"data": yaml.safe_load(settings)["sortcycle"]["data"]}).targets
    assert read_result(tmp_path / TARGETS)["value"].tolist() == expected.tolist() != Model("data").targets.tolist()
    assert (tmp_path / "chapter.txt").read_text().startswith("My chapter")


@pytest.mark.slow
def test_a_module_follows_the_parents_settings_and_refuses_a_prefix(project):
    settings = {"title": "Mine", "sortcycle": yaml.safe_load((project.folder / "config.yaml").read_text())}
    (project.folder / "Snakefile").write_text(IMPORT_THE_WORKFLOW)
    (project.folder / "config.yaml").write_text(yaml.safe_dump(settings))
    assert "Nothing to be done" in own(project.folder, "sorting_all")
    settings["sortcycle"]["data"]["window"] = [1980, 2013]
    (project.folder / "config.yaml").write_text(yaml.safe_dump(settings))
    assert "no longer followed from the settings" in own(project.folder)
    assert not (project / "report.html").exists()
    (project.folder / "Snakefile").write_text(
        IMPORT_THE_WORKFLOW.replace("    config:", '    prefix: "a"\n    config:')
    )
    assert "Remove the module's `prefix`" in own(project.folder, succeeds=False)


@pytest.mark.slow
def test_a_file_that_cannot_be_parsed_starts_no_job(tmp_path):
    project = Project(tmp_path)
    (tmp_path / "config.yaml").write_text("data:\n\tcountry: DEU")
    done = snakemake(tmp_path, "--configfile", tmp_path / "config.yaml", "-c1")
    assert (done.returncode, "not valid JSON or YAML" in done.stderr) == (1, True)
    assert "config.yaml is not valid YAML at line 2" in project.call("run", succeeds=False)
    assert not (project / "").exists()


@pytest.mark.slow
def test_norway_and_null_survive_snakemakes_reading(tmp_path):
    (tmp_path / "config.yaml").write_text("data: {country: NO, fred: {vintage: 2024-06-30}}")
    given = ("--configfile", tmp_path / "config.yaml", "--config", "targets={revenue_top50_10: null}")
    assert snakemake(tmp_path, TARGETS, *given, "-c1").returncode == 0
    assert read_provenance(tmp_path / TARGETS)["configuration"]["data"]["country"] == "NOR"
    assert "revenue_top50_10" not in set(read_result(tmp_path / TARGETS)["moment"])


@pytest.mark.conda
def test_jobs_run_in_the_conda_environment(tmp_path):
    assert shutil.which("conda"), "conda is not on the PATH"
    project = Project(tmp_path, {"simulation.periods": 1000})
    assert "Activating conda environment" in plain(project, "--software-deployment-method", "conda")
    receipt = yaml.safe_load((project / ".receipts/data/render_scenario.json").read_text())
    assert receipt["in_conda"]
    assert receipt["libraries"].items() <= pinned_for_conda().items()
    expected = Model("data", {key: value for key, value in project.changes.items() if key != "run"}).estimate()
    assert read_result(project / "data/fit.parquet")["model"].tolist() == pytest.approx(expected.fit["model"].tolist())
    assert "Nothing to be done" in plain(project, "--software-deployment-method", "conda")
    (environment,) = (path for path in Path(tmp_path, ".snakemake/conda").iterdir() if path.is_dir())
    shutil.rmtree(environment)  # half a gigabyte


def test_leaving_rules_out_does_not_pass_for_being_up_to_date(project):
    project.configure({"irf.horizon": 12})
    said = project.call("run", "results/data/revision", "--omit-from=simulate_economy")
    assert "may be out of date" in said and "Estimates" not in said


@pytest.mark.slow
def test_a_module_may_be_used_twice_but_only_with_the_same_settings(tmp_path):
    (tmp_path / "config.yaml").write_text(re.search(r"```yaml\n(.*?)```", PAGE, re.DOTALL)[1])
    (tmp_path / "results/export").mkdir(parents=True)
    mine = [tmp_path / "results" / name for name in ("README.md", "export/codebook.docx")]
    for path in mine:
        path.write_text("my own")
    twice = "use rule build_targets from sorting\nuse rule detrend_series from sorting"
    (tmp_path / "Snakefile").write_text(IMPORT_THE_WORKFLOW.replace("use rule * from sorting as sorting_*", twice))
    own(tmp_path)
    assert all(path.exists() for path in mine)
    other = 'module other:\n    snakefile: sortcycle.snakefile()\n    config: {"seed": 7}\nuse rule * from other as o_*'
    (tmp_path / "Snakefile").write_text(f"{IMPORT_THE_WORKFLOW}\n{other}")
    assert "imported twice with different settings" in own(tmp_path, succeeds=False)
