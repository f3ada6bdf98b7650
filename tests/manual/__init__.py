"""The manual is true: its numbers are those of a run, its examples work and its links lead somewhere."""
