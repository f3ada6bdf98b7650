"""A linear state-space model of the labor share, TFP and the dispersions, and its likelihood."""
