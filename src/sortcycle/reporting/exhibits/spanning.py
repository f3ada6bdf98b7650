"""The exhibits that belong to no one scenario. Each is made by a script of its own."""

from sortcycle.reporting.exhibits.kinds import Exhibit

TABLES = (
    Exhibit("replication", "The paper's numbers beside ours"),
    Exhibit("scenarios", "Estimates and fit of every scenario"),
    Exhibit("evidence", "Dispersion and GDP"),
)
FIGURES = (
    Exhibit(
        "evidence",
        "The paper's two facts, in the data at hand",
        "Each row is a series of wage or productivity dispersion, and each panel is one way of taking out the "
        "trend. The paper's facts would put the marks in the shaded halves.",
    ),
    Exhibit(
        "sweep",
        "Estimates over the grid of settings",
        "The estimate and its interval at each point of the sweep. A sweep of the likelihood over countries shows "
        "the share of z in the variance of TFP growth.",
    ),
    Exhibit(
        "report",
        "The report",
        "The paper's exhibits beside ours, the main findings, and a link to each scenario's page.",
    ),
)
