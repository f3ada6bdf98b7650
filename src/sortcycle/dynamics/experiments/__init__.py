"""Experiments: the economy along given paths of its shocks and parameters, and what those are worth.

Arrays have the axes (economy, year), so that all the draws behind a band are solved at once.
"""
