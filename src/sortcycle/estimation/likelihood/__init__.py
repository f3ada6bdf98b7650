"""Estimation from the likelihood of the labor share and TFP, year by year."""
