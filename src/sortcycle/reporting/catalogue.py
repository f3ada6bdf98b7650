"""What the documents of a run and its revisions are made from. Light enough for Snakemake to load on every call."""

DETAIL_HEADING = "DETAIL, BY SCENARIO"  # in summary.txt. The lines above it end a run in the terminal.

COMPARED = ("observations", "targets", "parameters", "fit")  # a change in these makes a new entry of the history
KEPT_BESIDE = ("standard_errors", "posterior_summary", "welfare")
ESTIMATED = ("starts", "standard_errors", "intervals", "posterior_summary")
REPLICATED = (*COMPARED, "replication")
REVISION_FILES = (
    *("summary.txt", "revision.parquet", "revision.csv", "revision.tex", "revision_tabular.tex"),
    *("revision.pdf", "revision.png"),
)
