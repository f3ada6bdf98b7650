"""Figures: each is a function from results to a Matplotlib figure."""
