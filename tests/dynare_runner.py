"""Run a model file in Dynare, under Octave."""

import subprocess
from pathlib import Path

import pandas as pd
from scipy.io import loadmat


def run_dynare(folder: Path, text: str) -> dict:
    """Dynare's `oo_`, with its steady state and any simulation by the names of the variables."""
    (folder / "economy.mod").write_text(text, encoding="utf-8")
    command = ["octave-cli", "--no-history", "--eval", "dynare economy nolog"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", check=False)
    assert "Total computing time" in done.stdout, done.stdout[-3000:] + done.stderr[-3000:]
    saved = loadmat(folder / "economy/Output/economy_results.mat", simplify_cells=True, variable_names=["oo_", "M_"])
    found, names = saved["oo_"], list(saved["M_"]["endo_names"])
    found["steady"] = pd.Series(found["steady_state"], names)
    if "deterministic_simulation" in found:
        assert found["deterministic_simulation"]["status"]
        found["path"] = pd.DataFrame(found["endo_simul"].T[1:-1], columns=names)
    return found | {"said": done.stdout}
