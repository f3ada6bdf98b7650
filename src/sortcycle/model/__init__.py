"""The static equilibrium and the shock processes: arrays in, arrays out."""
