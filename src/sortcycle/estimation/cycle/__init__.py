"""The business cycle at given parameters, beside the data."""
