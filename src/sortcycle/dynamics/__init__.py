"""The household policy, simulation and impulse responses."""
