"""FRED, users' files, detrending and targets."""
