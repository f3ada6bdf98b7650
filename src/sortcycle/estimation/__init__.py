"""Moments, search and inference."""
