"""The configuration. Free of NumPy and pandas, since Snakemake loads it on every call."""
