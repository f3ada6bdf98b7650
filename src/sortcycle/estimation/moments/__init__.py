"""The model's moments as functions of its parameters."""
